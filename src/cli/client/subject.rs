//! The hypersurface or variety that a command is about: an id, or a file that is registered once.

use std::path::PathBuf;

use clap::Args;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::failure::Failure;
use super::post::{self, Fields, Post, json_or_word};
use super::session::{Resource, Session};
use crate::service::split_list;

pub const HYPERSURFACES: &str = "/v1/hypersurfaces";
pub const VARIETIES: &str = "/v1/varieties";

#[derive(Args)]
pub struct Subject {
    /// A file with the system, - for standard input, or the id of one that is registered
    system: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Args, Serialize)]
#[command(next_help_heading = "The system in a file")]
struct Reading {
    /// The variables that the projection forgets
    #[arg(long, value_name = "NAME,...", conflicts_with = "map")]
    #[serde(serialize_with = "as_list")]
    eliminate: Option<String>,
    /// The map whose image is wanted
    #[arg(long, value_name = "EXPRESSION,...", allow_hyphen_values = true)]
    #[serde(serialize_with = "as_list")]
    map: Option<String>,
    /// Names for the entries of the map
    #[arg(long, value_name = "NAME,...")]
    #[serde(serialize_with = "as_list")]
    coordinates: Option<String>,
    /// The order of the variables, if not that of the file
    #[arg(long, value_name = "NAME,...")]
    #[serde(serialize_with = "as_list")]
    variables: Option<String>,
    /// Take only the component through this point
    #[arg(long, value_name = "NUMBER,...")]
    #[serde(serialize_with = "as_list")]
    point: Option<String>,
    /// Such as macaulay2, singular or list [default: the content decides]
    #[arg(long)]
    format: Option<String>,
    /// random, or as JSON the line's targets, or its a and b
    #[arg(long, value_name = "JSON", value_parser = json_or_word)]
    line: Option<Box<RawValue>>,
    /// The tracker's settings, such as '{"max_precision_bits": 512}'
    #[arg(long, value_name = "JSON", value_parser = json_or_word)]
    tracker: Option<Box<RawValue>>,
    /// A name for lists
    #[arg(long)]
    name: Option<String>,
    /// Fixes the witness set and the answers [default: drawn]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

fn as_list<S: Serializer>(text: &Option<String>, serializer: S) -> Result<S::Ok, S::Error> {
    text.as_deref().map(split_list).serialize(serializer)
}

impl Subject {
    /// Its resource in `collection`, once that is done.
    pub fn resolve(&self, session: &Session, collection: &str) -> Result<Resource, Failure> {
        let fields = post::fields(&self.reading)?;
        let id = self
            .system
            .to_str()
            .and_then(|text| Uuid::parse_str(text).ok());
        match (id.filter(|_| !self.system.exists()), fields.keys().next()) {
            (Some(id), None) => session.get(&format!("{collection}/{id}"))?.done(),
            (Some(_), Some(flag)) => {
                Err(format!("--{flag} goes with a file, not with an id").into())
            }
            (None, _) => register(
                session,
                &request(collection, fields, post::read_file(&self.system)?)?,
            ),
        }
    }
}

/// The file is another program's, a JSON request, or an exported witness set.
fn request(collection: &str, mut fields: Fields, bytes: Vec<u8>) -> Result<Post, Failure> {
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let own = serde_json::from_slice::<Fields>(text)
        .ok()
        .filter(|own| !own.is_empty());
    let Some(mut own) = own else {
        return Ok(Post::file(collection, &fields, bytes));
    };
    if own.contains_key("system") {
        own = [("witness_set".into(), serde_json::from_slice(text)?)].into();
    }
    own.append(&mut fields);
    Post::json(collection, &own)
}

/// The key is a digest of the request, so the same file finds its stored answers again.
fn register(session: &Session, post: &Post) -> Result<Resource, Failure> {
    let mut digest = Sha256::new()
        .chain_update(&post.uri)
        .chain_update([0])
        .chain_update(&post.body)
        .finalize();
    let mut may_be_stale = true;
    loop {
        let key: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
        let path = match session.attempt(post, &key) {
            // Another version of the server understood the same file differently.
            Err(Failure::Problem(problem)) if problem.code == "idempotency_conflict" => {
                digest = Sha256::digest(digest);
                continue;
            }
            outcome => outcome?,
        };
        let resource = session.get(&path)?;
        if resource.text("status") == "done" {
            return Ok(resource);
        }
        // It holds nothing, and would keep the key from a later try.
        session.delete(&path)?;
        if resource.text("status") != "cancelled" || !std::mem::take(&mut may_be_stale) {
            return resource.done();
        }
    }
}

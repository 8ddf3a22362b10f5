//! The commands that ask the service for something: their flags and their requests.

use clap::{Args, Subcommand};
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use uuid::Uuid;

use super::failure::Failure;
use super::output::{self, IsConclusive, Output};
use super::post::{self, Fields, Post, json_or_word};
use super::questions::{Questions, finite};
use super::session::{Resource, Session};
use super::subject::{HYPERSURFACES, Subject, VARIETIES};
use super::transport::Place;
use super::wording::{self, items};

#[derive(Args)]
pub struct Common {
    /// Print the resource, or the problem, as the HTTP interface gives it
    #[arg(long, help_heading = None::<&str>)]
    pub json: bool,
    #[command(flatten)]
    pub place: Place,
}

#[derive(Subcommand)]
pub enum Command {
    /// Store a hypersurface or a variety, and show it as it was understood
    #[command(after_help = "Examples:
  newton-oracle register curve.m2 --eliminate t
  echo 'variables: t' | newton-oracle register - --map 't^2,t^3' --coordinates x,y")]
    Register {
        /// Of any codimension, for `member`
        #[arg(long)]
        variety: bool,
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        common: Common,
    },
    /// Tell which face of the Newton polytope each direction exposes
    #[command(after_help = "Examples:
  newton-oracle ask examples/sextic.json 3,2 -1,0
  newton-oracle ask curve.m2 --eliminate t --directions directions.csv --json")]
    Ask {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        questions: Questions,
        #[command(flatten)]
        common: Common,
    },
    /// Tell whether each direction lies in the tropical variety
    #[command(
        after_help = "Example:\n  newton-oracle member examples/cube-curve-i.json 1,1,1 1,1,-1"
    )]
    Member {
        #[command(flatten)]
        procedure: Procedure,
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        questions: Questions,
        #[command(flatten)]
        common: Common,
    },
    /// Find the whole Newton polytope; a second run goes on where the first stopped
    #[command(after_help = "Examples:
  newton-oracle polytope examples/sextic.json
  newton-oracle polytope examples/discriminant.json --symmetry 5,4,3,2,1,0 --export normaliz")]
    Polytope {
        #[command(flatten)]
        search: Search,
        /// Print a file for another program
        #[arg(long, value_name = "FORMAT", conflicts_with = "json")]
        #[arg(value_parser = ["polymake", "normaliz", "cdd_vertices", "cdd_inequalities", "macaulay2", "sage", "csv"])]
        export: Option<String>,
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        common: Common,
    },
    /// Find the hypersurface's equation
    #[command(
        after_help = "Example:\n  newton-oracle polynomial examples/sextic.json --export singular"
    )]
    Polynomial {
        /// Print a script for another program
        #[arg(long, value_name = "FORMAT", conflicts_with = "json")]
        #[arg(value_parser = ["macaulay2", "singular", "sympy"])]
        export: Option<String>,
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        common: Common,
    },
    /// Show what an answer rests on, or any other stored resource
    #[command(
        after_help = "Example:\n  newton-oracle summary 01a2a172-bef4-73bc-ba91-7afe71ef8fd7"
    )]
    Summary {
        /// As `ask`, `member` or `list` printed it
        id: Uuid,
        #[command(flatten)]
        common: Common,
    },
    /// List the stored hypersurfaces and varieties
    #[command(after_help = "Example:\n  newton-oracle list --server http://127.0.0.1:8080")]
    List(Common),
}

#[derive(Args, Serialize)]
pub struct Procedure {
    /// With projections, a yes may be false [default: degeneration]
    #[arg(long, value_parser = ["degeneration", "projections"])]
    method: Option<String>,
    /// For projections: random, none, or a matrix such as '[[1,1],[0,1]]' [default: random]
    #[arg(long, value_name = "CHANGE", value_parser = json_or_word)]
    monomial_change: Option<Box<RawValue>>,
}

#[derive(Args, Serialize)]
pub struct Search {
    /// Stop tracking after this long
    #[arg(long, value_name = "X", value_parser = finite)]
    max_seconds: Option<f64>,
    /// Track at most this many directions
    #[arg(long, value_name = "N")]
    max_queries: Option<u64>,
    /// A permutation of 0..n-1 that maps the hypersurface to itself; repeat it for each generator
    #[arg(long = "symmetry", value_name = "INDEX,...", value_parser = permutation)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    symmetries: Vec<Permutation>,
}

#[derive(Clone, Serialize)]
struct Permutation(Vec<usize>);

fn permutation(text: &str) -> Result<Permutation, std::num::ParseIntError> {
    let indices = text
        .trim_matches(['[', ']'])
        .split(',')
        .map(|index| index.trim().parse());
    indices.collect::<Result<_, _>>().map(Permutation)
}

impl Command {
    pub fn common(&self) -> &Common {
        match self {
            Self::Register { common, .. }
            | Self::Ask { common, .. }
            | Self::Member { common, .. }
            | Self::Polytope { common, .. }
            | Self::Polynomial { common, .. }
            | Self::Summary { common, .. }
            | Self::List(common) => common,
        }
    }

    pub fn perform(&self, session: &Session, output: Output) -> Result<IsConclusive, Failure> {
        let resolve = |subject: &Subject, collection| {
            let resource = subject.resolve(session, collection)?;
            Output::warn(&resource);
            Ok::<_, Failure>((format!("{collection}/{}", resource.text("id")), resource))
        };
        let ask = |(path, subject): (String, Resource), questions: &Questions, route, fields| {
            let length = items(&subject.value["coordinates"]).len();
            output.answers(&session.run(&questions.post(&path, route, length, fields)?)?)
        };
        let export = |collection: &str, resource: &Resource, format: &str| {
            output::print(&session.text(&format!(
                "/v1/{collection}/{}/export?format={format}",
                resource.text("id")
            ))?)
        };
        match self {
            Self::Register {
                variety, subject, ..
            } => output.registration(
                &resolve(subject, if *variety { VARIETIES } else { HYPERSURFACES })?.1,
            ),
            Self::Ask {
                subject, questions, ..
            } => ask(
                resolve(subject, HYPERSURFACES)?,
                questions,
                "queries",
                Fields::new(),
            ),
            Self::Member {
                procedure,
                subject,
                questions,
                ..
            } => ask(
                resolve(subject, VARIETIES)?,
                questions,
                "memberships",
                post::fields(procedure)?,
            ),
            Self::Polytope {
                search,
                export: format,
                subject,
                ..
            } => {
                let path = resolve(subject, HYPERSURFACES)?.0 + "/polytope";
                let found = session.run(&Post::json(&path, &post::fields(search)?)?)?;
                match format {
                    Some(format) => {
                        export("polytopes", &found, format).map(|()| output::is_complete(&found))
                    }
                    None => output.polytope(&found),
                }
            }
            Self::Polynomial {
                export: format,
                subject,
                ..
            } => {
                let path = resolve(subject, HYPERSURFACES)?.0 + "/polynomial";
                let found = session.run(&Post::json(&path, &Fields::new())?)?;
                match format {
                    Some(format) => export("polynomials", &found, format).map(|()| true),
                    None => output.polynomial(&found),
                }
            }
            Self::Summary { id, .. } => summary(session, output, *id),
            Self::List(_) => list(session, output),
        }
    }
}

fn summary(session: &Session, output: Output, id: Uuid) -> Result<IsConclusive, Failure> {
    let job = session.get(&format!("/v1/jobs/{id}"))?;
    let path = job.text("resource");
    let resource = session.get(path)?;
    match job.text("kind") {
        "batch" => output.answers(&resource),
        "polytope" => output.polytope(&resource.done()?),
        "polynomial" => output.polynomial(&resource.done()?),
        "query" | "membership" => {
            output.either(&resource.json, || session.text(&format!("{path}/summary")))?;
            Ok(wording::is_decided(&resource.value["result"]))
        }
        _ => {
            Output::warn(&resource);
            output.registration(&resource.done()?)
        }
    }
}

fn list(session: &Session, output: Output) -> Result<IsConclusive, Failure> {
    let all = |collection: &str| {
        let (mut found, mut path) = (Vec::<Value>::new(), collection.to_owned());
        loop {
            let page = session.get(&path)?;
            found.extend_from_slice(items(&page.value["items"]));
            match page.text("next") {
                "" => return Ok::<_, Failure>(found),
                after => path = format!("{collection}?after={after}"),
            }
        }
    };
    let (hypersurfaces, varieties) = (all(HYPERSURFACES)?, all(VARIETIES)?);
    let json = json!({"hypersurfaces": hypersurfaces, "varieties": varieties}).to_string();
    output.either(&json, || {
        Ok(wording::registrations(&[
            ("hypersurface", hypersurfaces),
            ("variety", varieties),
        ]))
    })?;
    Ok(true)
}

//! What servers and workers say to each other.
//!
//! A ticket, and the line with the version that begins every other message, must never change:
//! they are how two versions find that they differ.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use uuid::Uuid;

use crate::engine::oracle::QueryOptions;
use crate::service::slice::{OracleKind, Packed};

const VERSION: &str = env!("CARGO_PKG_VERSION");
pub const HEARTBEAT: Duration = Duration::from_secs(1);
/// A slice whose holder has been silent for this long may go to another.
pub const LEASE: Duration = Duration::from_secs(5);

#[derive(Serialize, Deserialize)]
pub struct Ticket {
    /// The subject on which this run of the server takes calls.
    pub server: String,
    pub slice: u64,
}

pub type Fingerprint = [u8; 32];

/// The witness sets of an oracle.
pub struct Export {
    pub fingerprint: Fingerprint,
    pub json: String,
}

impl From<String> for Export {
    fn from(json: String) -> Self {
        let fingerprint = Sha256::digest(&json).into();
        Self { fingerprint, json }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Task {
    pub kind: OracleKind,
    pub oracle: Fingerprint,
    pub directions: Vec<String>,
    pub options: QueryOptions,
}

/// The findings and the time that they took, or why there are none.
pub type Outcome = Result<(Vec<Packed>, Duration), String>;

#[derive(Serialize, Deserialize)]
pub struct Call {
    pub slice: u64,
    /// New for each claim.
    pub holder: Uuid,
    pub verb: Verb,
}

#[derive(Serialize, Deserialize)]
pub enum Verb {
    /// The reply is the first piece of the task.
    Claim,
    ReadTask {
        offset: usize,
    },
    ReadOracle {
        offset: usize,
    },
    Beat,
    /// The next piece of the outcome.
    Write(Piece),
}

#[derive(Default, Serialize, Deserialize)]
pub struct Piece {
    pub bytes: Vec<u8>,
    pub is_last: bool,
}

impl Piece {
    pub fn of(whole: &[u8], offset: usize, size: usize) -> Self {
        let rest = whole.get(offset..).unwrap_or_default();
        Self {
            bytes: rest[..size.min(rest.len())].to_vec(),
            is_last: rest.len() <= size,
        }
    }
}

/// `None` says that the slice is not wanted from this holder: it is done, cancelled or another's.
pub type Reply = Option<Piece>;

pub fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("plain data fits a growing buffer")
}

pub fn seal(message: &impl Serialize) -> Vec<u8> {
    [VERSION.as_bytes(), b"\n", &to_bytes(message)].concat()
}

/// The error is the sender's version, made fit to show.
pub fn open<T: DeserializeOwned>(message: &[u8]) -> Result<T, String> {
    let mut parts = message.splitn(2, |&byte| byte == b'\n');
    let version = parts.next().unwrap_or_default();
    let body = parts.next().filter(|_| version == VERSION.as_bytes());
    body.and_then(|body| postcard::from_bytes(body).ok())
        .ok_or_else(|| format!("{:.40}", version.escape_ascii().to_string()))
}

//! The body and the fields of a request that starts a job.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::Path;

use serde::Serialize;
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::failure::Failure;

/// Raw values keep every digit of a number.
pub type Fields = BTreeMap<String, Box<RawValue>>;

/// The members of `flags` that are set.
pub fn fields(flags: &impl Serialize) -> Result<Fields, Failure> {
    let mut fields: Fields = serde_json::from_str(to_raw_value(flags)?.get())?;
    fields.retain(|_, value| value.get() != "null");
    Ok(fields)
}

/// A flag's value that is JSON, or else a word.
pub fn json_or_word(text: &str) -> Result<Box<RawValue>, serde_json::Error> {
    serde_json::from_str(text).or_else(|_| to_raw_value(text))
}

/// `-` is standard input.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    Ok(read.map_err(|cause| format!("cannot read {path:?}: {cause}"))?)
}

pub struct Post {
    /// The path with its query.
    pub uri: String,
    pub content_type: &'static str,
    pub body: Vec<u8>,
}

impl Post {
    pub fn json(path: &str, fields: &Fields) -> Result<Self, Failure> {
        Ok(Self {
            uri: format!("{path}?wait=0"),
            content_type: "application/json",
            body: serde_json::to_vec(fields)?,
        })
    }

    pub fn file(path: &str, fields: &Fields, body: Vec<u8>) -> Self {
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.append_pair("wait", "0");
        for (name, value) in fields {
            match serde_json::from_str(value.get()) {
                Ok(Value::String(text)) => query.append_pair(name, &text),
                _ => query.append_pair(name, value.get()),
            };
        }
        Self {
            uri: format!("{path}?{}", query.finish()),
            content_type: "application/octet-stream",
            body,
        }
    }
}

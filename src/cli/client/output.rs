//! What a command prints: results on stdout, for people or as JSON, and warnings on stderr.

use std::io::{self, Write};

use super::failure::Failure;
use super::session::Resource;
use super::wording::{self, items, printable};

/// Whether all that was asked is established.
pub type IsConclusive = bool;

#[derive(Clone, Copy)]
pub struct Output {
    pub json: bool,
}

pub fn print(text: &str) -> Result<(), Failure> {
    Ok(writeln!(io::stdout(), "{}", text.trim_end_matches('\n'))?)
}

pub fn remark(label: &str, text: &str) {
    // There is nowhere left to report a failure of stderr.
    let _ = writeln!(io::stderr(), "{label}: {}", printable(text));
}

impl Output {
    pub fn either(
        self,
        json: &str,
        for_people: impl FnOnce() -> Result<String, Failure>,
    ) -> Result<(), Failure> {
        if self.json {
            print(json)
        } else {
            print(&printable(&for_people()?))
        }
    }

    /// Also with JSON, since a later resource does not repeat them.
    pub fn warn(resource: &Resource) {
        let warnings = items(&resource.value["warnings"]).iter();
        warnings
            .filter_map(|text| text.as_str())
            .for_each(|text| remark("warning", text));
    }

    pub fn registration(self, resource: &Resource) -> Result<IsConclusive, Failure> {
        self.either(&resource.json, || {
            Ok(wording::registration(&resource.value))
        })?;
        Ok(true)
    }

    /// Of a query, a membership or a batch.
    pub fn answers(self, resource: &Resource) -> Result<IsConclusive, Failure> {
        Self::warn(resource);
        let queries = resource
            .value
            .get("queries")
            .map_or(std::slice::from_ref(&resource.value), items);
        self.either(&resource.json, || Ok(wording::answers(queries)))?;
        Ok(queries
            .iter()
            .all(|query| wording::is_decided(&query["result"])))
    }

    pub fn polytope(self, resource: &Resource) -> Result<IsConclusive, Failure> {
        self.either(&resource.json, || Ok(wording::polytope(&resource.json)?))?;
        Ok(is_complete(resource))
    }

    pub fn polynomial(self, resource: &Resource) -> Result<IsConclusive, Failure> {
        let result = &resource.value["result"];
        if result["exact"] != true {
            remark("warning", "the coefficients are numerical");
        }
        self.either(&resource.json, || {
            Ok(result["text"].as_str().unwrap_or_default().into())
        })?;
        Ok(true)
    }
}

pub fn is_complete(polytope: &Resource) -> bool {
    polytope.value["result"]["complete"] == true
}

//! The kinds of file that hold a system.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::engine::system::fault::quote;

/// Serde and `Display` write the name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", try_from = "String")]
pub enum Format {
    Macaulay2,
    Bertini,
    Phcpack,
    Singular,
    Gfan,
    Msolve,
    Julia,
    Sympy,
    Sage,
    Mathematica,
    Maple,
    /// Polynomials or equations and nothing else.
    List,
}

impl Format {
    pub const ALL: [Self; 12] = [
        Self::Macaulay2,
        Self::Bertini,
        Self::Phcpack,
        Self::Singular,
        Self::Gfan,
        Self::Msolve,
        Self::Julia,
        Self::Sympy,
        Self::Sage,
        Self::Mathematica,
        Self::Maple,
        Self::List,
    ];

    pub fn name(self) -> &'static str {
        self.spellings().0
    }

    /// As a sentence would name it.
    pub fn title(self) -> &'static str {
        self.spellings().1
    }

    /// The name, the title and the usual file extension.
    fn spellings(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Macaulay2 => ("macaulay2", "Macaulay2", "m2"),
            Self::Bertini => ("bertini", "Bertini", "input"),
            Self::Phcpack => ("phcpack", "PHCpack", "phc"),
            Self::Singular => ("singular", "Singular", "sing"),
            Self::Gfan => ("gfan", "gfan", "gfan"),
            Self::Msolve => ("msolve", "msolve", "ms"),
            Self::Julia => ("julia", "Julia", "jl"),
            Self::Sympy => ("sympy", "SymPy", "py"),
            Self::Sage => ("sage", "Sage", "sage"),
            Self::Mathematica => ("mathematica", "Mathematica", "wl"),
            Self::Maple => ("maple", "Maple", "mpl"),
            Self::List => ("list", "a list of polynomials", "txt"),
        }
    }

    pub(super) fn is_python(self) -> bool {
        matches!(self, Self::Sympy | Self::Sage)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{} is not a format; use one of {}", quote(.0), Format::ALL.map(Format::name).join(", "))]
pub struct UnknownFormat(pub String);

/// Takes the name or the usual file extension, in any case.
impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(text: &str) -> Result<Self, UnknownFormat> {
        let found = Self::ALL.into_iter().find(|format| {
            let (name, _, extension) = format.spellings();
            text.eq_ignore_ascii_case(name) || text.eq_ignore_ascii_case(extension)
        });
        found.ok_or_else(|| UnknownFormat(text.into()))
    }
}

impl TryFrom<String> for Format {
    type Error = UnknownFormat;

    fn try_from(text: String) -> Result<Self, UnknownFormat> {
        text.parse()
    }
}

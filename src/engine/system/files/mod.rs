//! Systems and directions from files as other tools save them. Nothing in a file is ever run.
//!
//! - [`read_system`] gives the [`Format`], a [`Source`] that [`compile`](super::compile) accepts,
//!   and warnings.
//! - [`read_directions`] gives rows of numerals in the order of the coordinates.
//!
//! Both take the bytes in any usual encoding, work in time linear in their number, and refuse what
//! has no safe reading with a [`FileError`]. `docs/files.md` has the rules.

mod decode;
mod detect;
mod directions;
mod draft;
mod error;
mod format;
mod lexer;
mod list;
mod phrase;
mod plain;
mod script;
mod transcript;
mod unknowns;

pub use directions::{DirectionFile, Numeral, read_directions};
pub use error::FileError;
pub use format::{Format, UnknownFormat};

use super::Source;
use crate::engine::limits::Limits;

#[derive(Clone, Debug, PartialEq)]
pub struct SystemFile {
    pub format: Format,
    /// Free of comments and of the tool's own functions. Its image is always the identity.
    pub source: Source,
    /// Whole sentences on what was chosen, skipped or assumed.
    pub warnings: Vec<String>,
}

/// Without a `format`, the content decides.
pub fn read_system(
    bytes: &[u8],
    format: Option<Format>,
    limits: &Limits,
) -> Result<SystemFile, FileError> {
    let decoded = decode::decode(bytes)?;
    let inputs = transcript::inputs(&decoded.text);
    let (prompted, text) = match &inputs {
        Some((format, text)) => (*format, text),
        None => (None, &decoded.text),
    };
    let format = format.or(prompted).unwrap_or_else(|| detect::detect(text));
    let draft = match format {
        Format::List => list::read(text, limits),
        Format::Phcpack => plain::read_phcpack(text, limits),
        Format::Gfan => plain::read_gfan(text, limits),
        Format::Msolve => plain::read_msolve(text, limits),
        _ => script::read(text, format, limits),
    };
    let checked = draft.and_then(|draft| draft.check(limits));
    let (source, mut warnings) =
        checked.map_err(|refusal| decoded.locate(refusal.read_as(format)))?;
    warnings.extend(decoded.warning(source.variables.iter().all(|name| name.is_ascii())));
    Ok(SystemFile {
        format,
        source,
        warnings,
    })
}

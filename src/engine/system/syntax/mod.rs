//! One reader for the expressions of all the usual algebra systems.
//!
//! A spelling that two systems read differently is refused, unless `docs/expressions.md` gives it
//! a meaning. Positions are byte offsets into the text as it was given.

mod comments;
mod cursor;
mod lexer;
mod names;
mod number;
mod parser;
mod word;

pub(super) use cursor::{Cursor, is_line_break};
pub(super) use names::{IMAGINARY_UNITS, Meaning, Names, is_reserved};
pub(super) use parser::{Parsed, Role, Scope, parse};
pub(super) use word::{canonical_name, pieces, scan_word};

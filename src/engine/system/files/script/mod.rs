//! Files that are programs. They are not run: declarations and assignments are followed in order,
//! and whatever another statement could have changed becomes unknown. That is an error only if
//! the equations depend on it.

mod assignments;
mod bertini;
mod choice;
mod formulas;
mod lists;
mod macaulay2;
mod names;
mod order;
mod rings;
mod scope;
mod singular;
mod statements;
mod symbols;
mod systems;
mod unknown;
mod vocabulary;

use super::Format;
use super::draft::Draft;
use super::error::Read;
use super::phrase::Phrase;
use crate::engine::limits::Limits;
use scope::Script;

pub fn read(text: &str, format: Format, limits: &Limits) -> Read<Draft> {
    let tokens = statements::program(text, format)?;
    let file = Phrase::new(text, &tokens);
    let mut script = Script::new(text, format, limits);
    if format == Format::Bertini {
        return bertini::read(script, file);
    }
    for statement in statements::split(file, format) {
        let statement = statement?;
        if statement.is_any(0, &["restart", "clearAll"]) {
            script.bindings = Default::default();
        } else if !vocabulary::is_housekeeping(statement) {
            script.begin_statement(statement.at(0));
            if statements::is_block(statement, format) {
                script.skip_block(statement);
            } else if !declare(&mut script, statement)? {
                script.follow(statement)?;
            }
        }
        script.check_work(statement.at(0))?;
    }
    script.choose(file.at(0))
}

/// Whether the statement was one of the tool's own declarations.
fn declare(script: &mut Script, statement: Phrase) -> Read<bool> {
    match script.format {
        Format::Macaulay2 => macaulay2::declare(script, statement),
        Format::Singular => singular::declare(script, statement),
        Format::Julia | Format::Sympy | Format::Sage => {
            Ok(symbols::declare(script, statement)? || rings::declare(script, statement)?)
        }
        _ => script.clear(statement),
    }
}

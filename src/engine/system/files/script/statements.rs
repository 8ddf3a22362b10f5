//! Where each tool ends a statement. A loop or a procedure is one statement, body and all.

use std::collections::HashSet;

use crate::engine::system::files::Format;
use crate::engine::system::files::error::{Read, refuse};
use crate::engine::system::files::lexer::{Kind, Token, tokens};
use crate::engine::system::files::phrase::{Phrase, pair_brackets};
use crate::engine::system::syntax::is_line_break;

/// A line that ends with one of these goes on.
const WAITING: &[&str] = &[
    "+", "-", "*", "/", "^", "**", "//", "=", ":=", "==", "+=", ",", "&&", "|", "->", "=>", "..",
];

const JULIA_BLOCKS: &[&str] = &[
    "for", "while", "if", "function", "begin", "let", "do", "try", "struct", "macro", "quote",
    "module",
];

/// The tokens that the tool would read, with their brackets paired.
pub fn program(text: &str, format: Format) -> Read<Vec<Token>> {
    let mut all: Vec<Token> = tokens(text, Some(format)).collect();
    let file = Phrase::new(text, &all);
    let length = match format {
        Format::Macaulay2 => (0..file.len()).find(|&i| file.get(i) == "end" && file.starts_line(i)),
        Format::Singular => (0..file.len()).find(|&i| {
            file.starts_line(i) && file.is_any(i, &["quit", "exit", "$"]) && column(file, i) == 0
        }),
        Format::Bertini => {
            let group = [
                "variable_group",
                "hom_variable_group",
                "variable",
                "function",
            ];
            let input = file.mentions(&group).unwrap_or(0);
            file.from(input)
                .mentions(&["END", "End", "end"])
                .map(|end| input + end)
        }
        _ => None,
    };
    all.truncate(length.unwrap_or(all.len()));
    if format.is_python() {
        all = without_module_prefixes(Phrase::new(text, &all));
    }
    pair_brackets(text, &mut all)?;
    Ok(all)
}

/// After `import sympy as sp`, `sp.Rational` is `Rational`.
fn without_module_prefixes(file: Phrase) -> Vec<Token> {
    let mut modules = HashSet::from(["sympy", "symengine"]);
    let mut kept: Vec<Token> = Vec::with_capacity(file.len());
    let mut index = 0;
    while let Some(&token) = file.tokens.get(index) {
        if file.is_any(index, &["sympy", "symengine"]) && file.get(index + 1) == "as" {
            modules.insert(file.get(index + 2));
        }
        let is_import = file.is_any(index.wrapping_sub(1), &["from", "import"]);
        if file.get(index + 1) == "."
            && file.is_word(index + 2)
            && !is_import
            && modules.contains(file.get(index))
        {
            index += 2;
            kept.push(Token {
                spaced: token.spaced,
                starts_line: token.starts_line,
                ..file.tokens[index]
            });
        } else {
            kept.push(token);
        }
        index += 1;
    }
    kept
}

pub fn split(file: Phrase, format: Format) -> impl Iterator<Item = Read<Phrase>> {
    let mut rest = file;
    std::iter::from_fn(move || {
        while rest.get(0) == ";" || format == Format::Maple && rest.is_any(0, &[":", ">"]) {
            rest = rest.from(1);
        }
        if rest.is_empty() {
            return None;
        }
        let end = match format {
            Format::Singular => singular_end(rest),
            Format::Maple => maple_end(rest),
            Format::Sympy | Format::Sage if is_block(rest, format) => python_block_end(rest),
            _ => line_end(rest, format),
        };
        let statement = rest.before(end.unwrap_or(rest.len()));
        rest = rest.from(statement.len());
        if rest.starts_line(0) && rest.is_any(0, &["+", "-", "*", "/", "^", "**", "==", "&&"]) {
            let message = format!(
                "{} ends the statement with the line before, so this line is no part of it; \
                 move `{}` to the end of that line",
                format.title(),
                rest.get(0)
            );
            return Some(refuse(rest.at(0), message));
        }
        Some(Ok(statement))
    })
}

pub fn is_block(statement: Phrase, format: Format) -> bool {
    let words: &[&str] = match format {
        Format::Julia => return statement.find(JULIA_BLOCKS).is_some(),
        Format::Maple => {
            return statement
                .find(&["do", "if", "proc", "module", "try", "use"])
                .is_some();
        }
        Format::Sympy | Format::Sage => &[
            "for", "while", "if", "elif", "else", "def", "class", "with", "try", "except",
            "finally",
        ],
        Format::Singular => &["for", "while", "if", "else", "proc", "static"],
        Format::Macaulay2 => &["for", "while", "if", "try", "scan"],
        _ => &["Do", "For", "While", "If", "Scan"],
    };
    statement.is_any(0, words)
}

fn line_end(rest: Phrase, format: Format) -> Option<usize> {
    let mut depth = 0usize;
    rest.outer().find(|&index| {
        let previous = index.wrapping_sub(1);
        let is_waiting = rest.is_any(previous, WAITING)
            && rest.get(index.wrapping_sub(2)) != "import"
            || format == Format::Macaulay2
                && rest.is_any(previous, &["do", "then", "else", "list", "ideal"]);
        let ends_line = index > 0 && rest.starts_line(index) && !is_waiting;
        if depth == 0 && (rest.get(index) == ";" || ends_line) {
            return true;
        }
        if format == Format::Julia && rest.is_any(index, JULIA_BLOCKS) {
            depth += 1;
        } else if rest.get(index) == "end" {
            depth = depth.saturating_sub(1);
        }
        false
    })
}

fn column(file: Phrase, index: usize) -> usize {
    let before = &file.text[..file.at(index)];
    let line = before.rsplit(is_line_break).next().unwrap_or("");
    line.len() - line.trim_start().len()
}

fn python_block_end(rest: Phrase) -> Option<usize> {
    let indent = if rest.starts_line(0) {
        column(rest, 0)
    } else {
        0
    };
    let mut later = rest.outer().skip(1);
    later.find(|&index| rest.starts_line(index) && column(rest, index) <= indent)
}

fn singular_end(rest: Phrase) -> Option<usize> {
    let end = rest.find(&[";", "{"])?;
    Some(if rest.get(end) == "{" {
        rest.after(end)
    } else {
        end
    })
}

fn maple_end(rest: Phrase) -> Option<usize> {
    let mut depth = 0usize;
    rest.outer().find(|&index| {
        let follows_end = rest.get(index.wrapping_sub(1)) == "end";
        match rest.get(index) {
            "do" | "if" | "proc" | "module" | "try" | "use" if !follows_end => depth += 1,
            "od" | "fi" | "end" => depth = depth.saturating_sub(1),
            _ => {}
        }
        // A worksheet's export puts a prompt before each line.
        let is_prompt = rest.get(index) == ">"
            && rest.starts_line(index)
            && rest.kind(index + 1) == Some(Kind::Word)
            && rest.get(index + 2) == ":=";
        depth == 0 && (rest.is_any(index, &[";", ":"]) || is_prompt)
    })
}

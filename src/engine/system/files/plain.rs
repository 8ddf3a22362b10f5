//! PHCpack, gfan and msolve: a fixed header, then polynomials.

use std::collections::HashSet;

use super::Format;
use super::draft::{Draft, Passage};
use super::error::{Read, Refusal, refuse};
use super::lexer::{Kind, Token, tokens};
use super::phrase::{Phrase, pair_brackets};
use super::unknowns::{Names, declared};
use crate::engine::limits::Limits;
use crate::engine::system::fault::quote;
use crate::engine::system::syntax::canonical_name;

pub fn positive_characteristic(field: Phrase) -> Refusal {
    let message = format!(
        "{} has positive characteristic; only the rational, real and complex numbers are supported",
        field.quoted()
    );
    Refusal::new(field.at(0), message)
}

/// An expression as it stands, on one line and without its comments.
pub fn copy(phrase: Phrase, format: Format) -> Read<Passage> {
    if phrase.is_empty() {
        return refuse(
            phrase.at(0),
            "a polynomial is missing before this separator",
        );
    }
    let mut passage = Passage::default();
    for index in 0..phrase.len() {
        let (at, previous) = (phrase.at(index), index.wrapping_sub(1));
        let is_product = phrase.ends_operand(previous) && phrase.starts_operand(index);
        if is_product && phrase.starts_line(index) && format != Format::Gfan {
            return refuse(
                at,
                "this line starts with no operator, and no separator comes before it",
            );
        }
        if phrase.is_any(index, &["%", "#"])
            || phrase.get(index) == "//" && !phrase.is_attached(index)
        {
            let mark = quote(phrase.get(index));
            return refuse(
                at,
                format!("{mark} could be an operator or start a comment; write `#` for one"),
            );
        }
        if phrase.has_at(index, &["-", "-"])
            && phrase.is_attached(index + 1)
            && !phrase.is_attached(index + 2)
        {
            return refuse(
                at,
                "`--` could be two signs or start a comment; write `#` for one",
            );
        }
        // gfan has no powers of ten, so its `2e+3` has the variable e.
        let hides_name =
            format == Format::Gfan && is_product && phrase.get(index).starts_with(['e', 'E']);
        if hides_name || !phrase.is_attached(index) {
            passage.space();
        }
        passage.push(&phrase.joined(index), at);
    }
    Ok(passage)
}

/// Refuses a flood of lines or polynomials before memory is taken for each.
pub fn check_length(file: Phrase, limits: &Limits) -> Read<()> {
    const OPERATIONS_PER_POLYNOMIAL: usize = 8;
    let ends =
        (0..file.len()).filter(|&index| file.starts_line(index) || file.is_any(index, &[",", ";"]));
    ends.enumerate().try_for_each(|(count, index)| {
        let checked = limits.check_operations(count * OPERATIONS_PER_POLYNOMIAL);
        checked.map_err(|limit| Refusal::limit(file.at(index), limit))
    })
}

fn copy_all<'a>(items: impl Iterator<Item = Phrase<'a>>, format: Format) -> Read<Vec<Passage>> {
    items.map(|item| copy(item, format)).collect()
}

fn first_line(file: Phrase) -> Phrase {
    let end = (1..file.len()).find(|&index| file.starts_line(index));
    file.before(end.unwrap_or(file.len()))
}

/// The first line has the number of polynomials, and that of the variables if it differs.
pub fn read_phcpack(text: &str, limits: &Limits) -> Read<Draft> {
    let mut lexer = tokens(text, Some(Format::Phcpack)).peekable();
    let mut header: Vec<Token> = lexer.next().into_iter().collect();
    header.extend(lexer.next_if(|token| !token.starts_line && token.kind == Kind::Number));
    let header = Phrase::new(text, &header);
    let count = |index| {
        header
            .get(index)
            .parse::<usize>()
            .ok()
            .filter(|&count| count > 0)
    };
    let Some(equations) = count(0).filter(|_| header.len() == 1 || count(1).is_some()) else {
        return refuse(
            header.at(0),
            "the first line must give the number of polynomials",
        );
    };

    let mut body = Vec::new();
    for found in 0..equations {
        let start = body.len();
        while body.len() == start || body.last().is_some_and(|last: &Token| last.ascii != b';') {
            let Some(token) = lexer.next().filter(|token| token.ascii != b':') else {
                let message = format!(
                    "the first line gives the number of polynomials as {equations}, but only {found} end with `;`"
                );
                return refuse(
                    body.get(start)
                        .map_or(header.at(0), |token| token.start as usize),
                    message,
                );
            };
            body.push(token);
        }
    }
    if let Some(at) = further_polynomial(text, lexer) {
        return refuse(
            at,
            format!(
                "the first line gives the number of polynomials as {equations}, but another follows"
            ),
        );
    }
    pair_brackets(text, &mut body)?;
    let body = Phrase::new(text, &body);
    check_length(body, limits)?;

    let mut names = Names::default();
    for index in (0..body.len()).filter(|&i| body.is_word(i) && !body.is_any(i, &["i", "I"])) {
        names.add(body, index, limits)?;
    }
    let variables = names.in_order_of_appearance()?;
    let announced = count(1).unwrap_or(equations);
    let mut warnings = Vec::new();
    if variables.len() != announced {
        let found = variables.len();
        let mismatch =
            format!("first line announces {announced} variables, but the polynomials have {found}");
        if header.len() == 2 {
            return refuse(header.at(1), format!("the {mismatch}"));
        }
        warnings.push(format!("The {mismatch}; all of these were taken."));
    }
    Ok(Draft {
        variables,
        equations: copy_all(body.split(&[";"]), Format::Phcpack)?,
        warnings,
        ..Draft::default()
    })
}

/// Prose and solutions may follow the system. They show a colon or two words in a row.
fn further_polynomial(text: &str, rest: impl Iterator<Item = Token>) -> Option<usize> {
    let (mut start, mut after_word) = (None, false);
    for token in rest {
        let is_word = matches!(token.kind, Kind::Word | Kind::Number);
        match &text[token.start as usize..token.end as usize] {
            ";" => return start,
            ":" | "=" | "==" | "," => return None,
            _ if is_word && after_word && token.spaced => return None,
            _ => {}
        }
        start.get_or_insert(token.start as usize);
        after_word = is_word;
    }
    None
}

/// `Q[x,y]`, then the polynomials in braces.
pub fn read_gfan(text: &str, limits: &Limits) -> Read<Draft> {
    // As a name, `Q[x,y]` would be one token.
    let open = tokens(text, None).find(|token| matches!(token.ascii, b'[' | b'{'));
    let ring = open
        .filter(|token| token.ascii == b'[')
        .map_or(0, |token| token.start as usize);
    let mut all: Vec<Token> = tokens(&text[..ring], None).collect();
    let field = all.len();
    all.extend(
        tokens(&text[ring..], Some(Format::Gfan)).map(|token| Token {
            start: token.start + ring as u32,
            end: token.end + ring as u32,
            ..token
        }),
    );
    pair_brackets(text, &mut all)?;
    let file = Phrase::new(text, &all);
    check_length(file, limits)?;
    if file.has_at(0, &["Z", "/"]) && field > 0 {
        return Err(positive_characteristic(file.before(field)));
    }
    if !file.has_at(0, &["Q", "["]) {
        return refuse(
            file.at(0),
            "the file must start with a ring such as `Q[x,y]`",
        );
    }
    let list = file.after(1);
    if !file.is_any(list, &["{", "("]) || file.inside(list).is_empty() {
        return refuse(
            file.at(list),
            "the ring must be followed by polynomials in `{ }`",
        );
    }
    let rest = file.from(file.after(list));
    if (0..rest.len()).any(|index| rest.is_word(index)) {
        return refuse(
            rest.at(0),
            "more polynomials follow the first list; keep only one list",
        );
    }
    let skipped = "The vectors after the polynomials were skipped.".to_string();
    let mut polynomials = file.inside(list).items();
    if let Some(nested) = polynomials.find(|item| item.get(0) == "{") {
        return refuse(
            nested.at(0),
            "this is a list of lists; keep only one list of polynomials",
        );
    }
    Ok(Draft {
        variables: declared(file.inside(1), limits)?,
        equations: copy_all(file.inside(list).items(), Format::Gfan)?,
        warnings: Vec::from_iter((!rest.is_empty()).then_some(skipped)),
        ..Draft::default()
    })
}

/// The variables, the characteristic, then the polynomials with commas between them.
pub fn read_msolve(text: &str, limits: &Limits) -> Read<Draft> {
    let mut all: Vec<Token> = tokens(text, Some(Format::Msolve)).collect();
    pair_brackets(text, &mut all)?;
    let file = Phrase::new(text, &all);
    check_length(file, limits)?;
    let names = first_line(file);
    let variables = declared(names, limits)?;
    let characteristic = first_line(file.from(names.len()));
    if characteristic.len() != 1 || !characteristic.is_number(0) {
        return refuse(
            characteristic.at(0),
            "the second line must give the characteristic, 0",
        );
    }
    if characteristic.get(0) != "0" {
        let message = format!(
            "the characteristic is {}; only 0 is supported",
            characteristic.quoted()
        );
        return refuse(characteristic.at(0), message);
    }
    let body = file.from(names.len() + 1);
    if body.is_empty() {
        return refuse(body.at(0), "no polynomial follows the characteristic");
    }
    // Otherwise a slip such as `i` or `x2` would be read as a constant or a power.
    let known: HashSet<_> = variables
        .iter()
        .map(|name| canonical_name(&name.text))
        .collect();
    let mut written = HashSet::new();
    for index in (0..body.len()).filter(|&i| body.is_word(i) && written.insert(body.get(i))) {
        let word = body.get(index);
        let may_be_product = word.len() > 1 && !word.contains(|c: char| c.is_ascii_digit());
        if !may_be_product && !known.contains(&canonical_name(word)) {
            let message = format!(
                "{} is not one of the variables on the first line",
                quote(word)
            );
            return refuse(body.at(index), message);
        }
    }
    Ok(Draft {
        variables,
        equations: copy_all(body.items(), Format::Msolve)?,
        ..Draft::default()
    })
}

//! The shape of a name, and the one spelling under which it is looked up.

use super::cursor::Cursor;

const GREEK_COMMANDS: &str = "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η \
    theta θ iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi φ \
    varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Phi Φ Psi Ψ \
    Omega Ω";

/// The spelling that `x₁`, `x_{1}` and `x_1` share; none if `text` is not exactly one name.
pub fn canonical_name(text: &str) -> Option<String> {
    let mut cursor = Cursor::new(text);
    scan_word(&mut cursor).filter(|_| cursor.rest().is_empty())
}

/// Reads a name, or several written without a gap, in canonical spelling.
pub fn scan_word(cursor: &mut Cursor) -> Option<String> {
    let first = greek_command(cursor).or_else(|| cursor.eat_if(|c| c.is_alphabetic() || c == '_'));
    let mut word = String::from(first?);
    let mut after_index = false;
    loop {
        if let Some(index) = scan_index(cursor, word.ends_with('_')) {
            word += &index;
            after_index = true;
        } else if let Some(mark) = cursor.eat_if(|c| c == '_' || c == '\'') {
            word.push(mark);
            after_index &= mark == '\'';
        } else if after_index {
            return Some(word);
        } else if cursor.sees(is_subscript) {
            word.push('_');
            word.extend(cursor.take_while(is_subscript).chars().map(from_subscript));
        } else if let Some(c) = cursor.eat_if(|c| c.is_alphabetic() || c.is_ascii_digit()) {
            word.push(c);
        } else {
            return Some(word);
        }
    }
}

/// Cuts a canonical word before each letter that is not part of a subscript or an index.
pub fn pieces(word: &str) -> impl Iterator<Item = &str> {
    let mut rest = word;
    std::iter::from_fn(move || {
        let mut previous = rest.chars().next()?;
        let mut in_index = false;
        let next_letter = rest.char_indices().skip(1).find(|&(_, c)| {
            let starts_piece = c.is_alphabetic() && !in_index && previous != '_';
            in_index = matches!(c, '(' | '[' | '{') || in_index && !matches!(c, ')' | ']' | '}');
            previous = c;
            starts_piece
        });
        let (piece, tail) = rest.split_at(next_letter.map_or(rest.len(), |(at, _)| at));
        rest = tail;
        Some(piece)
    })
}

/// `[1,2]` or `(1,2)`, and after an underscore also `{1,2}`. Round brackets straight after a
/// letter may hold only numbers, since `x(y-1)` is a product.
fn scan_index(cursor: &mut Cursor, after_underscore: bool) -> Option<String> {
    let mut ahead = *cursor;
    let (open, close) = match ahead.advance()? {
        '[' => ('[', ']'),
        '(' => ('(', ')'),
        '{' if after_underscore => ('{', '}'),
        _ => return None,
    };
    let symbolic = after_underscore || open == '[';
    let mut entries = Vec::new();
    loop {
        ahead.skip_while(|c| c == ' ');
        let sign = if ahead.eat('-') { "-" } else { "" };
        let entry = ahead.take_while(|c| c.is_ascii_digit() || symbolic && c.is_alphabetic());
        if entry.is_empty() {
            return None;
        }
        entries.push(format!("{sign}{entry}"));
        ahead.skip_while(|c| c == ' ');
        if !ahead.eat(',') {
            break;
        }
    }
    ahead.eat_if(|c| c == close)?;
    *cursor = ahead;
    let inside = entries.join(",");
    Some(if open == '{' && !inside.contains([',', '-']) {
        inside
    } else {
        format!("{open}{inside}{close}")
    })
}

fn greek_command(cursor: &mut Cursor) -> Option<char> {
    let mut ahead = *cursor;
    ahead.eat_if(|c| c == '\\')?;
    let command = ahead.take_while(|c| c.is_ascii_alphabetic());
    let mut table = GREEK_COMMANDS.split_whitespace();
    table.find(|entry| *entry == command)?;
    *cursor = ahead;
    table.next()?.chars().next()
}

/// Digits, and the minus that HomotopyContinuation.jl puts between two indices.
fn is_subscript(c: char) -> bool {
    matches!(c, '₀'..='₉' | '₋')
}

fn from_subscript(c: char) -> char {
    char::from_digit(c as u32 - '₀' as u32, 10).unwrap_or('_')
}

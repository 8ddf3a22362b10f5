//! From bytes to text.

use super::FileError;
use super::error::Refusal;

/// What Windows-1252 has where Latin-1 has control codes.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

pub struct Decoded {
    pub text: String,
    /// The bytes were no Unicode, so their code page is an assumption.
    assumed_latin: bool,
}

impl Decoded {
    /// Mentions the code page where a wrong one may be the cause.
    pub fn locate(&self, refusal: Refusal) -> FileError {
        let rest = self.text.get(refusal.at..).unwrap_or_default();
        if self.assumed_latin && !rest.chars().take(8).all(|c| c.is_ascii()) {
            let remark = "the file is not UTF-8, and Latin-1 was assumed";
            return refusal.adding(remark).locate(&self.text);
        }
        refusal.locate(&self.text)
    }

    /// Comments may be in any code page; only names depend on the right one.
    pub fn warning(&self, names_are_ascii: bool) -> Option<String> {
        let warning = "The file is not UTF-8 and was read as Latin-1 (Windows-1252); \
                       check the names of the variables.";
        (self.assumed_latin && !names_are_ascii).then(|| warning.into())
    }
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, FileError> {
    let refuse = |message: &str| Err(Refusal::new(0, message).locate(""));
    // Offsets are stored in 32 bits, and decoding may treble the length.
    if bytes.len() > 1 << 30 {
        return refuse("the file is longer than 1 GiB");
    }
    let mut assumed_latin = false;
    let text = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] | [0x1f, 0x8b, ..] => {
            return refuse("this is an archive or an office document; save it as text or CSV");
        }
        [b'%', b'P', b'D', b'F', b'-', ..] => {
            return refuse("this is a PDF; copy the equations into a text file");
        }
        [b'{', b'\\', b'r', b't', b'f', ..] => {
            return refuse("this is rich text (RTF); save it as plain text");
        }
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ if is_mostly_zero(bytes, 1) => utf16(bytes, u16::from_le_bytes)?,
        _ if is_mostly_zero(bytes, 0) => utf16(bytes, u16::from_be_bytes)?,
        _ => utf8_or_latin(bytes, &mut assumed_latin),
    };
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}');
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    if let Some(at) = text.find('\0') {
        return Err(Refusal::new(at, "a zero byte: this is not a text file").locate(text));
    }
    Ok(Decoded {
        text: without_decoration(text),
        assumed_latin,
    })
}

/// Takes out a terminal's colour codes and Markdown's fences. Neither shows, so no place moves.
fn without_decoration(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive(['\n', '\r']) {
        let fence = line.trim().strip_prefix("```");
        if fence.is_some_and(|language| language.chars().all(char::is_alphanumeric)) {
            plain.push(' ');
            plain += &line[line.trim_end_matches(['\n', '\r']).len()..];
            continue;
        }
        let mut parts = line.split("\u{1b}[");
        plain.extend(parts.next());
        for part in parts {
            let code = part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
            match code.strip_prefix(['m', 'K']) {
                Some(rest) => plain += rest,
                None => plain.extend(["\u{1b}[", part]),
            }
        }
    }
    plain
}

/// ASCII in UTF-16 has a zero in every other byte.
fn is_mostly_zero(bytes: &[u8], parity: usize) -> bool {
    let pairs = bytes.chunks_exact(2).take(1000);
    let ascii = |pair: &&[u8]| pair[parity] == 0 && pair[1 - parity] != 0;
    2 * pairs.clone().filter(ascii).count() > pairs.count()
}

/// A file edited on two systems may mix the two.
fn utf8_or_latin(bytes: &[u8], assumed_latin: &mut bool) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        for &byte in chunk.invalid() {
            *assumed_latin = true;
            let special = WINDOWS_1252.chars().nth(usize::from(byte & 0x7f));
            text.push(special.unwrap_or(char::from(byte)));
        }
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, FileError> {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit));
    collect(characters.map(Result::ok), rest, "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, FileError> {
    let (units, rest) = bytes.as_chunks();
    let characters = units.iter().copied().map(unit).map(char::from_u32);
    collect(characters, rest, "UTF-32")
}

fn collect(
    characters: impl Iterator<Item = Option<char>>,
    rest: &[u8],
    encoding: &str,
) -> Result<String, FileError> {
    let mut text = String::new();
    for character in characters.chain(rest.first().map(|_| None)) {
        let Some(character) = character else {
            let message = format!("the {encoding} text is damaged here; save the file as UTF-8");
            let text = text.trim_start_matches('\u{feff}');
            return Err(Refusal::new(text.len(), message).locate(text));
        };
        text.push(character);
    }
    Ok(text)
}

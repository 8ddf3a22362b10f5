//! A file of directions, and the same text as one entry of a request.

#![no_main]

use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::{Direction, Entry};
use newton_oracle::engine::system::files::{Numeral, read_directions};

fn entry(numeral: Numeral) -> Entry {
    match numeral {
        Numeral::Exact(text) => Entry::Exact(text),
        Numeral::Float(text) => Entry::Float(text),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (limits, names) = (Limits::default(), ["x", "y", "z"].map(String::from));
    for length in 1..=names.len() {
        let file = read_directions(bytes, &names[..length], &limits);
        for row in file.into_iter().flat_map(|file| file.rows) {
            assert_eq!(row.len(), length);
            let entries: Vec<Entry> = row.into_iter().map(entry).collect();
            let _ = Direction::parse(&entries, &limits);
        }
    }
    let text = String::from_utf8_lossy(bytes).into_owned();
    for entry in [Entry::Exact(text.clone()), Entry::Float(text)] {
        let _ = Direction::parse(&[entry], &limits);
    }
});

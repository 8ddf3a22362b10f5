use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::system::compile;
use newton_oracle::engine::system::files::{
    FileError, Format, Numeral, read_directions, read_system,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{SAMPLES, assert_reads};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Each has `@` for two polynomials in x and y, then the tool's product and power.
const TEMPLATES: [(&str, &str, &str); 12] = [
    ("R = QQ[x,y]\nf = @\nI = ideal(f, @)", "*", "^"),
    (
        "variable_group x,y; function f,g; f = @; g = @; END;",
        "*",
        "^",
    ),
    ("2\n0*x*y + @;\n@;", "*", "**"),
    ("ring r = 0,(x,y),dp; ideal i = @, @;", "", ""),
    ("Q[x,y]{@,@}", "", "^"),
    ("x,y\n0\n@,\n@", "*", "^"),
    ("@@var x y\nSystem([@, @])", "*", "^"),
    ("x, y = symbols('x y')\nF = [@, @]", "*", "**"),
    ("R.<x,y> = QQ[]\nR.ideal(@, @)", "*", "^"),
    ("vars = {x, y}; eqs = {@ == 0, @ == 0};", " ", "^"),
    ("vars := [x, y]: F := [@, @];", "*", "^"),
    ("variables: x, y\n@,\n@", "", "^"),
];

/// Terms as a coefficient and two exponents.
fn polynomial() -> impl Strategy<Value = Vec<(i32, u32, u32)>> {
    vec((prop_oneof![-99..0, 1..99], 2..13u32, 2..13u32), 1..6)
}

fn written(terms: &[(i32, u32, u32)], times: &str, power: &str) -> String {
    let term = |(c, a, b): &(i32, u32, u32)| format!("{c:+}{times}x{power}{a}{times}y{power}{b}");
    terms
        .iter()
        .map(term)
        .collect::<String>()
        .trim_start_matches('+')
        .into()
}

/// Pieces of every tool's syntax, so that mutations get past the first check.
const FRAGMENTS: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "()",
    "[]",
    "{}",
    "<",
    ">",
    ",",
    ";",
    ":",
    ".",
    "..",
    "=",
    ":=",
    "==",
    "+=",
    "->",
    "=>",
    "+",
    "-",
    "*",
    "/",
    "//",
    "^",
    "_",
    "#",
    "%",
    "--",
    "\"",
    "'",
    "\\",
    "\\[",
    "@",
    "\n",
    "\r",
    " ",
    "0",
    "1",
    "99999999999999999999",
    "e",
    "u",
    "I",
    "α",
    "²",
    "₁",
    "−",
    "𝑥",
    "\u{85}",
    "ideal",
    "ideal()",
    "System(",
    "ring ",
    "for ",
    "end",
    "def ",
    "solve",
    "Solve[",
    "QQ",
    "gens",
    "symbols('a:c')",
    "u[1]",
    "u_(1,2)",
    "Rational(",
    "Subscript[",
    "i1 : ",
    "sage: ",
    "variables:",
];

/// Deletes some bytes at each place and puts in a fragment or any byte.
fn mutated(text: impl Strategy<Value = &'static str>) -> impl Strategy<Value = Vec<u8>> {
    let insertion = prop_oneof![
        8 => select(FRAGMENTS).prop_map(|text| text.as_bytes().to_vec()),
        3 => vec(any::<u8>(), 0..2),
    ];
    (text, vec((any::<Index>(), 0..4usize, insertion), 1..5)).prop_map(|(text, edits)| {
        let mut bytes = text.as_bytes().to_vec();
        for (place, deleted, inserted) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..(start + deleted).min(bytes.len()), inserted);
        }
        bytes
    })
}

fn is_within(error: &FileError, bytes: &[u8]) -> bool {
    let (FileError::Parse { line, column, .. } | FileError::Limit { line, column, .. }) = *error;
    line >= 1 && column >= 1 && line + column <= bytes.len() + 2
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_random_system_is_the_same_in_every_format(f in polynomial(), g in polynomial()) {
        let expected = format!("{};{}", written(&f, "*", "^"), written(&g, "*", "^"));
        for (template, times, power) in TEMPLATES {
            let text = template.replace("@@", "§")
                .replacen('@', &written(&f, times, power), 1)
                .replacen('@', &written(&g, times, power), 1);
            assert_reads(text.replace('§', "@"), "x y", &expected);
        }
    }

    #[test]
    fn random_rows_come_back_with_any_separator(
        rows in vec(vec(any::<i64>(), 3), 1..9),
        separator in select(&[",", ", ", ";", "\t", " ", " | "][..]),
        has_header: bool,
    ) {
        let names = ["a", "b", "c"].map(String::from);
        let cells = |row: &Vec<i64>| Vec::from_iter(row.iter().map(i64::to_string));
        let header = has_header.then(|| names.join(separator));
        let lines = Vec::from_iter(header.into_iter().chain(rows.iter().map(|row| cells(row).join(separator))));
        let file = read_directions(lines.join("\n").as_bytes(), &names, &Limits::default()).unwrap();
        let exact = |row| Vec::from_iter(cells(row).into_iter().map(Numeral::Exact));
        prop_assert_eq!(file.rows, Vec::from_iter(rows.iter().map(exact)));
    }
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn a_mutated_system_compiles_or_is_refused_at_a_place(
        bytes in mutated(select(SAMPLES.map(|(_, text)| text).to_vec())),
        format in proptest::option::weighted(0.3, select(Format::ALL.to_vec())),
    ) {
        let limits = Limits::default();
        match read_system(&bytes, format, &limits) {
            Ok(file) => prop_assert!(compile(&file.source, &limits).is_ok()),
            Err(error) => prop_assert!(is_within(&error, &bytes), "{}", error),
        }
    }

    #[test]
    fn mutated_directions_are_whole_rows_or_refused_at_a_place(
        bytes in mutated(select(&["y,x\n1,2\n\"0,5\",3/4\n", "# x y\n1 2\n3 4e1", "w = [[1, 2], [3, 4]]"][..])),
    ) {
        match read_directions(&bytes, &["x".into(), "y".into()], &Limits::default()) {
            Ok(file) => prop_assert!(!file.rows.is_empty() && file.rows.iter().all(|row| row.len() == 2)),
            Err(error) => prop_assert!(is_within(&error, &bytes), "{}", error),
        }
    }
}

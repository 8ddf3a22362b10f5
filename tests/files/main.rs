//! Other tools' files: what is read from them, and what is refused.

mod directions;
mod encodings;
mod lists;
mod properties;
mod refusals;
mod scripts;

use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::system::files::{FileError, Format, SystemFile, read_system};
use newton_oracle::engine::system::modular::PrimeField;
use newton_oracle::engine::system::{Source, compile};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

/// One curve in every format.
const SAMPLES: [(Format, &str); 12] = [
    (Format::Macaulay2, include_str!("../data/files/curve.m2")),
    (Format::Bertini, include_str!("../data/files/curve.bertini")),
    (Format::Phcpack, include_str!("../data/files/curve.phc")),
    (Format::Singular, include_str!("../data/files/curve.sing")),
    (Format::Gfan, include_str!("../data/files/curve.gfan")),
    (Format::Msolve, include_str!("../data/files/curve.ms")),
    (Format::Julia, include_str!("../data/files/curve.jl")),
    (Format::Sympy, include_str!("../data/files/curve.py")),
    (Format::Sage, include_str!("../data/files/curve.sage")),
    (Format::Mathematica, include_str!("../data/files/curve.wl")),
    (Format::Maple, include_str!("../data/files/curve.mpl")),
    (Format::List, include_str!("../data/files/curve.txt")),
];

fn read(bytes: impl AsRef<[u8]>) -> Result<SystemFile, FileError> {
    read_system(bytes.as_ref(), None, &Limits::default())
}

/// The equations' values at a point that depends only on the number of variables.
fn values(source: &Source) -> Vec<u64> {
    let system = compile(source, &Limits::default()).unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let field = PrimeField::random(&mut rng);
    let point = field.random_point(system.variables.len(), &mut rng);
    field
        .evaluate(&system.graph, &system.equations, &point)
        .unwrap()
}

/// `variables` are separated by spaces and `equations` by semicolons.
#[track_caller]
fn assert_reads(bytes: impl AsRef<[u8]>, variables: &str, equations: &str) -> SystemFile {
    let shown = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    let file = read(bytes).unwrap_or_else(|error| panic!("{shown}\n{error}"));
    let expected = Source {
        variables: variables.split(' ').map(String::from).collect(),
        equations: equations.split(';').map(String::from).collect(),
        ..Source::default()
    };
    assert_eq!(file.source.variables, expected.variables, "{shown}");
    assert_eq!(
        values(&file.source),
        values(&expected),
        "{shown}\n{:?}",
        file.source
    );
    file
}

#[track_caller]
fn assert_warns(file: &SystemFile, part: &str) {
    assert!(
        file.warnings.iter().any(|warning| warning.contains(part)),
        "{:?}",
        file.warnings
    );
}

/// The text without its `§`, and the line and column of that mark.
fn marked(text: &str) -> (String, (usize, usize)) {
    let (before, _) = text.split_once('§').expect("the text marks a place");
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    (
        text.replace('§', ""),
        (before.matches('\n').count() + 1, column),
    )
}

#[track_caller]
fn assert_error_at<T: std::fmt::Debug>(result: Result<T, FileError>, text: &str, cause: &str) {
    let Err(FileError::Parse {
        line,
        column,
        message,
    }) = result
    else {
        panic!("{text}\nis not refused: {result:?}");
    };
    assert!(message.contains(cause), "{text}\n{message}");
    assert_eq!((line, column), marked(text).1, "{text}\n{message}");
}

/// Each text has a `§` where the error must point.
#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        assert_error_at(read(marked(text).0), text, cause);
    }
}

#[track_caller]
fn assert_is_the_curve(bytes: impl AsRef<[u8]>) -> SystemFile {
    assert_reads(bytes, "u v w", "u^2+v^2-1/4; w-3*u*v")
}

#[test]
fn every_format_is_detected_and_read() {
    for (format, text) in SAMPLES {
        let file = assert_is_the_curve(text);
        assert_eq!(file.format, format);
        assert_eq!(
            read_system(text.as_bytes(), Some(format), &Limits::default()),
            Ok(file)
        );
    }
}

#[test]
fn a_given_format_overrides_detection() {
    let as_maple = read_system(b"[xy + 1, z];", Some(Format::Maple), &Limits::default());
    assert_eq!(as_maple.unwrap().source.variables, ["xy", "z"]);
    assert_reads("[xy + 1, z];", "x y z", "x*y+1; z");
}

#[test]
fn formats_are_named_alike_everywhere() {
    for format in Format::ALL {
        assert_eq!(format.to_string().parse(), Ok(format));
        assert_eq!(serde_json::to_value(format).unwrap(), format.name());
        assert_eq!(
            serde_json::from_value::<Format>(format.name().into()).unwrap(),
            format
        );
    }
    assert_eq!("M2".parse(), Ok(Format::Macaulay2));
    let unknown = "magma".parse::<Format>().unwrap_err().to_string();
    assert!(unknown.contains("macaulay2, bertini"), "{unknown}");
}

#[test]
fn the_source_is_fit_to_show() {
    let source = read(SAMPLES[7].1).unwrap().source;
    assert_eq!(source.definitions, [("r".into(), "(1/2)".into())]);
    assert_eq!(source.equations, ["u**2 + v**2 = r**2", "w - 3*u*v"]);
}

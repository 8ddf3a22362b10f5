use newton_oracle::engine::system::{Image, Source, SourceError};

use crate::{defining, equations, map, read, strings};

#[track_caller]
fn assert_parse_error(source: &Source, place: (&str, usize, usize), cause: &str) {
    let Err(SourceError::Parse {
        pointer,
        line,
        column,
        message,
    }) = read(source)
    else {
        panic!("no parse error in {source:?}");
    };
    assert_eq!((&*pointer, line, column), place, "{source:?}: {message}");
    assert!(message.contains(cause), "{source:?}: {message}");
}

#[track_caller]
fn assert_refused(cases: &[(&str, &str, usize, &str)]) {
    for &(variables, text, column, cause) in cases {
        let source = equations(variables, &[text]);
        assert_parse_error(&source, ("/equations/0", 1, column), cause);
    }
}

#[test]
fn broken_syntax_is_refused_at_its_place() {
    assert_refused(&[
        ("x", " # nothing", 1, "empty"),
        ("x", "x^2+", 4, "nothing after it"),
        ("x", "x+*2", 3, "found `*`"),
        ("x", "(x+2*(x-1)", 1, "never closed"),
        ("x", "x+1)", 4, "closes no bracket"),
        ("x", "(x+1]", 5, "cannot close"),
        ("x", "0,5*x", 2, "comma"),
        ("x", "x=1=2", 4, "second equals"),
        ("x", "(x=1)", 3, "inside brackets"),
        ("x", "x; x", 4, "follows the `;`"),
        ("x", "x<1", 2, "inequalities"),
        ("x", "x+3!", 4, "U+0021"),
        ("x", "x.x", 2, "not part of a number"),
        ("x", "2*^x", 2, "integer"),
        ("x", "x⁻", 2, "no digits"),
        ("x", "x /* 1", 3, "never closed"),
        ("x", "\\frac12", 6, "two arguments"),
        ("x", "\\sqrt{x}", 1, "not supported"),
    ]);
}

#[test]
fn what_is_no_rational_function_is_refused() {
    assert_refused(&[
        ("s i n x", "1+sin(x)", 3, "not supported"),
        ("p i", "2pi", 2, "not supported"),
        ("x", "x^1.5", 2, "not an integer"),
        ("x", "x^I", 2, "not an integer"),
        ("x", "2^x", 2, "variable"),
        ("x", "x/(1-1)", 2, "division by zero"),
        ("x", "(x-x)^-1", 6, "division by zero"),
        ("x", "1/x+1/((x+1)^2-x^2-2*x-1)", 6, "division by zero"),
        ("x", "0/(x*((x+I)*(x-I)-x^2-1))", 2, "division by zero"),
    ]);
}

#[test]
fn a_likely_slip_in_a_name_is_not_read_as_something_else() {
    let unknown = "not one of the variables";
    assert_refused(&[
        ("x1 x2", "x1+x12", 4, unknown),
        ("x x1", "x2", 1, unknown),
        ("x y", "x1+y", 1, unknown),
        ("x y", "x02", 1, unknown),
        ("x y", "xx", 1, unknown),
        ("x y", "ix", 1, unknown),
        ("x y z xy yz", "xyz", 1, unknown),
        ("d x y dx", "dy", 1, unknown),
        ("x", "x(2)", 1, unknown),
        ("p1 p2", "0.5p12", 4, unknown),
        ("q12", "2p12", 2, unknown),
        ("x n", "xⁿ", 1, unknown),
        ("y t", "y(t)", 1, "not a function"),
        ("x n", "x[n+1]", 1, "array"),
    ]);
}

#[test]
fn what_systems_read_differently_is_refused() {
    assert_refused(&[
        ("x", "x^2^3", 4, "power of a power"),
        ("x", "x2^3", 3, "power of a power"),
        ("x", "x^2³", 4, "power of a power"),
        ("x y", "x/2y", 4, "above or below"),
        ("x y", "1/xy", 3, "above or below"),
        ("x", "1/2im", 4, "above or below"),
        ("x", "x/1//3", 4, "unclear"),
        ("x", "x 2", 3, "operator is missing"),
        ("x", "1 000*x", 3, "operator is missing"),
        ("x y", "x -- y", 3, "comment"),
        ("x y", "x --z", 3, "comment"),
        ("x theta", "x -- thta*x", 3, "comment"),
        ("p", ".5p100", 3, "precision"),
        ("x", "x // 2", 3, "comment"),
        ("x", "x % 2", 3, "comment"),
        ("i m", "2im", 2, "imaginary unit"),
        ("e1 x", "2e1*x", 2, "power of ten"),
        ("e x", "x^2e+1", 4, "power of ten"),
    ]);
}

#[test]
fn places_count_lines_and_characters_within_the_field() {
    let source = equations("α", &["α", "α +\r\nα +\rα² − β"]);
    assert_parse_error(&source, ("/equations/1", 3, 6), "`β`");
    let source = equations("x y", &["x+y\nx-y"]);
    assert_parse_error(&source, ("/equations/0", 2, 1), "starts a line");
    assert_parse_error(
        &map("x", &["x", "x=1"]),
        ("/map/1", 1, 2),
        "only an equation",
    );
    let source = defining(&[("a", "1+xy"), ("xy", "x")], equations("x y", &[]));
    assert_parse_error(&source, ("/definitions/0/1", 1, 3), "not defined yet");
    let source = defining(&[("f", "x^2")], equations("x", &["f(x+1)"]));
    assert_parse_error(&source, ("/equations/0", 1, 1), "not a function");
}

#[test]
fn bad_declarations_name_their_field() {
    let with = |image| Source {
        image,
        ..equations("x y", &[])
    };
    let eliminating = |names| with(Image::Eliminate(strings(names)));
    let naming = |names| {
        with(Image::Map {
            expressions: strings(&["x", "y"]),
            coordinates: Some(strings(names)),
        })
    };
    let plane = || equations("x y", &[]);
    for (source, field, cause) in [
        (equations("", &["1"]), "/variables", "at least one"),
        (equations("x y x", &[]), "/variables/2", "already"),
        (equations("x_1 x₁", &[]), "/variables/1", "already"),
        (equations("x 2y", &[]), "/variables/1", "not a name"),
        (equations("x,y", &[]), "/variables/0", "not a name"),
        (
            defining(&[("y", "1")], plane()),
            "/definitions/0/0",
            "a variable",
        ),
        (
            defining(&[("a", "1"); 2], plane()),
            "/definitions/1/0",
            "a definition",
        ),
        (
            defining(&[("", "1")], plane()),
            "/definitions/0/0",
            "not a name",
        ),
        (eliminating(&["t"]), "/eliminate/0", "not one of"),
        (eliminating(&["x", "x"]), "/eliminate/1", "twice"),
        (eliminating(&["y", "x"]), "/eliminate", "every variable"),
        (map("x", &[]), "/map", "at least one"),
        (naming(&["u"]), "/coordinates", "expected 2, found 1"),
        (naming(&["u", "u"]), "/coordinates/1", "already"),
        (naming(&["u", "u+v"]), "/coordinates/1", "not a name"),
    ] {
        let Err(SourceError::Invalid { pointer, message }) = read(&source) else {
            panic!("{source:?} is not invalid");
        };
        assert_eq!(pointer, field);
        assert!(message.contains(cause), "{message}");
    }
}

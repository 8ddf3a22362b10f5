use newton_oracle::engine::arith::exact::Exact;
use newton_oracle::engine::system::SourceError;
use serde::Deserialize;

use crate::{assert_reads_as, defining, equations, map, map_values, read};

#[derive(Deserialize)]
struct Case {
    variables: Vec<String>,
    text: String,
    same_as: Option<String>,
}

#[test]
fn the_catalogue_of_dialects_is_read_or_refused() {
    let cases: Vec<Case> = serde_json::from_str(include_str!("../data/expressions.json")).unwrap();
    assert!(cases.len() > 50);
    for case in cases {
        let variables = case.variables.join(" ");
        if let Some(same_as) = case.same_as {
            assert_reads_as(&variables, &case.text, &same_as);
        } else {
            let result = read(&equations(&variables, &[&case.text]));
            let refused = matches!(result, Err(SourceError::Parse { .. }));
            assert!(refused, "{}", case.text);
        }
    }
}

#[test]
fn constants_are_exact() {
    for (text, re, im) in [
        ("0.1", "1/10", "0"),
        ("1200.0e-5", "3/250", "0"),
        ("7.", "7", "0"),
        ("1E+20+1", "100000000000000000001", "0"),
        ("0e999999999", "0", "0"),
        ("(2/3)^-2", "9/4", "0"),
        ("1/(1+2*I)", "1/5", "-2/5"),
        ("(1+I)^10", "0", "32"),
        ("1-0.5j", "1", "-1/2"),
        (".15p100e1+0p53", "3/2", "0"),
        ("0^0", "1", "0"),
    ] {
        let system = read(&map("x", &[text])).unwrap();
        let expected = Exact {
            re: re.parse().unwrap(),
            im: im.parse().unwrap(),
        };
        let found = system.graph.as_constant(system.map[0].numerator);
        assert_eq!(found, Some(&expected), "{text}");
    }
}

#[test]
fn products_need_no_sign() {
    for (variables, text, same_as) in [
        ("x y", "x(y+1)(y-1)y", "x*(y+1)*(y-1)*y"),
        ("x y", "1/2x + 3/4(x+y)", "x/2+(3/4)*(x+y)"),
        ("x y", "2[x+y]{x-y}", "2*(x+y)*(x-y)"),
        ("x y", "(x\ny+1)", "x*y+1"),
        ("x y", "x^-2y", "y/x^2"),
        ("x1 x2 x12", "x1x2+x12x1", "x1*x2+x12*x1"),
        ("x_1 x_2", "x_1x_2^2+x₁x₂+x_{2}x_{1}", "x_1*x_2^2+2*x_1*x_2"),
        ("x[1] x[2]", "x[1]x[ 2 ]", "x[1]*x[2]"),
        ("x y lambda", "2xy lambda", "2*x*y*lambda"),
        ("x y xy", "xy-x y", "(xy)-x*y"),
        ("e x", "2e+x+2ex+x2e3", "2*e+x+2*e*x+x^2*e^3"),
        ("p q", "2p53+.5p53e1*q", "2*p^53+5*q"),
    ] {
        assert_reads_as(variables, text, same_as);
    }
}

#[test]
fn typeset_text_reads_as_plain_text() {
    for (variables, text, same_as) in [
        ("x y", "\u{feff}𝑥² – 𝑦 ÷ ２", "x^2-y/2"),
        ("α ω", "𝛼𝜔 + \\alpha^{-1}", "α*ω+1/α"),
        (
            "x y",
            "$\\frac{x+1}{2y} \\cdot \\left(x\\,y\\right)$",
            "(x+1)*x/2",
        ),
        ("x₁₋₂ x'", "x₁₋₂x'", "x_1_2*x'"),
        ("p_{0,1} x(1)(2)", "p_{0, 1} x(1)(2)", "p_{0,1}*x(1)(2)"),
        ("x", "1.5`20.*^2 x + 0.25` x^2", "150*x+x^2/4"),
        ("x", "(x+1)⁻²", "1/(x+1)^2"),
    ] {
        assert_reads_as(variables, text, same_as);
    }
}

#[test]
fn comments_are_skipped() {
    for text in [
        "x # y\r\n+ 1",
        "x + 1; % y",
        "% 2*y\nx + 1",
        "x // the first term\n+ 1",
        "x\n// y\n+ 1",
        "x /* y */ + (* y *) 1 -* y *- #= y =#",
        "--first\nx + 1 -- y is absent",
        "x --------\n+ 1",
        "x + 1 -- done --",
        "x---(-1)",
        "--x + --1",
    ] {
        let system = read(&map("x y", &[text, "x+1"])).unwrap_or_else(|e| panic!("{text}: {e}"));
        let values = map_values(&system);
        assert_eq!(values[0], values[1], "{text}");
    }
}

#[test]
fn a_declared_name_wins_over_the_imaginary_unit() {
    let values = map_values(&read(&map("i x", &["i^2", "I^2", "ii^2", "-1"])).unwrap());
    assert_ne!(values[0], values[3]);
    assert_eq!(values[1..3], [values[3]; 2]);
}

#[test]
fn definitions_stand_for_their_values() {
    let definitions = [("n", "1+2"), ("a", "x+1"), ("b", "a^n/x")];
    let source = defining(&definitions, map("x", &["2ab", "2*(x+1)^4/x"]));
    let values = map_values(&read(&source).unwrap());
    assert_eq!(values[0], values[1]);
}

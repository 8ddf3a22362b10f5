use newton_oracle::engine::system::{Image, Source, System};

use crate::{defining, equations, map, read, sample, strings, values};

/// Values at the sample point, each up to sign.
fn up_to_sign(mut values: Vec<u64>) -> Vec<u64> {
    let (field, _) = sample(0);
    for value in &mut values {
        *value = field.sub(0, *value).min(*value);
    }
    values
}

fn polynomials(texts: &[&str]) -> Vec<u64> {
    let system = read(&equations("s t", texts)).unwrap();
    up_to_sign(values(&system, &system.equations))
}

#[track_caller]
fn assert_divisors(system: &System, expected: &[&str]) {
    let mut found = up_to_sign(values(system, &system.divisors));
    let mut expected = polynomials(expected);
    found.sort_unstable();
    expected.sort_unstable();
    assert_eq!(found, expected);
}

#[test]
fn sums_use_the_least_common_denominator_and_equal_factors_cancel() {
    for (text, numerator, denominator) in [
        ("s/t+1/(t*(t-1))", "s*(t-1)+1", "t*(t-1)"),
        ("1/(1+t^2)+s/(t^2+1)^2", "1+t^2+s", "(1+t^2)^2"),
        ("s/(t-1)+1/(1-t)", "s-1", "t-1"),
        ("t^3*(s+1)/(t*(s+1)^2)", "t^2", "s+1"),
        ("s/(s+1)+1/(s+1)", "1", "1"),
        ("1/(1/s+1/t)", "s*t", "s+t"),
        ("(s/t)^-2/4", "t^2/4", "s^2"),
    ] {
        let system = read(&map("s t", &[text])).unwrap();
        let parts = [system.map[0].numerator, system.map[0].denominator];
        let expected = polynomials(&[numerator, denominator]);
        assert_eq!(up_to_sign(values(&system, &parts)), expected, "{text}");
    }
}

#[test]
fn every_factor_divided_by_is_a_divisor() {
    for (text, divisors) in [
        ("s/3", &[][..]),
        ("1/(2*t*(t-1)^2)", &["t", "t-1"]),
        ("s*t/t", &["t"]),
        ("s+0/t", &["t"]),
        ("1/(s/t)", &["s", "t"]),
        ("1/(1+1/t)", &["t", "t+1"]),
        ("(1/t)^0*s^-1", &["s", "t"]),
        ("1/t-1/t", &["t"]),
    ] {
        assert_divisors(&read(&equations("s t", &[text])).unwrap(), divisors);
    }
}

#[test]
fn only_definitions_in_use_give_divisors() {
    let definitions = [("a", "1/s"), ("unused", "a/t"), ("b", "a/(t+1)")];
    let system = read(&defining(&definitions, map("s t", &["b"]))).unwrap();
    assert_divisors(&system, &["s", "t+1"]);
}

#[test]
fn identically_zero_polynomials_are_recognised() {
    let zero = "(s+I*t)*(s-I*t)-s^2-t^2";
    let source = Source {
        equations: strings(&[zero, "2305843009213693921*s", "s=s", "1"]),
        ..map("s t", &[&format!("({zero})/t")])
    };
    let system = read(&source).unwrap();
    let kept = up_to_sign(values(&system, &system.equations));
    assert_eq!(kept, polynomials(&["2305843009213693921*s", "1"]));
    assert!(system.graph.is_zero(system.map[0].numerator));
    assert_eq!(values(&system, &[system.map[0].denominator]), [1]);
}

#[test]
fn like_terms_cancel_exactly() {
    let system = read(&map("s t", &["1e40*s*t+s-1e40*t*s", "s"])).unwrap();
    assert_eq!(system.map[0], system.map[1]);
}

#[test]
fn powers_are_not_expanded() {
    let system = read(&equations("s t", &["(s+t+1)^100000"])).unwrap();
    assert!(system.graph.size() < 50);
    assert_eq!(system.graph.degrees()[system.equations[0].index()], 100_000);
}

#[test]
fn coordinates_are_the_kept_variables_or_the_entries_of_the_map() {
    let source = Source {
        image: Image::Eliminate(strings(&["t₁"])),
        ..equations("x t_1 y", &[])
    };
    let system = read(&source).unwrap();
    let (_, point) = sample(3);
    assert_eq!(system.coordinates, ["x", "y"]);
    assert_eq!(crate::map_values(&system), [point[0], point[2]]);
    assert_eq!(
        read(&equations("a b", &[])).unwrap().coordinates,
        ["a", "b"]
    );
    assert_eq!(
        read(&map("t", &["t", "1"])).unwrap().coordinates,
        ["y1", "y2"]
    );
}

use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::system::{Source, SourceError, compile};

use crate::{assert_reads_as, equations, map, read, sample, values};

#[track_caller]
fn assert_exceeds(source: &Source, field: &str, flag: &str) {
    match read(source) {
        Err(SourceError::Limit { pointer, limit }) => {
            assert_eq!((&*pointer, limit.flag), (field, flag));
            assert!(limit.value > limit.limit, "{limit}");
        }
        other => panic!("{flag} was not exceeded: {:?}", other.err()),
    }
}

fn nested(depth: usize) -> String {
    format!("{}x{}", "(1+x*".repeat(depth), ")".repeat(depth))
}

/// `d0` is `first`, and each later definition is the square of the one before.
fn squarings(first: &str, count: usize, equation: &str) -> Source {
    let mut source = equations("x", &[equation]);
    source.definitions.push(("d0".into(), first.into()));
    for i in 0..count {
        let definition = (format!("d{}", i + 1), format!("d{i}*d{i}"));
        source.definitions.push(definition);
    }
    source
}

#[test]
fn short_texts_that_ask_too_much_are_refused() {
    for (text, flag) in [
        ("9^9^9^9", "--max-exponent"),
        ("x^100001", "--max-exponent"),
        ("x^-99999999999999999999999", "--max-exponent"),
        ("x⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹", "--max-exponent"),
        ("x999999", "--max-exponent"),
        ("(x^1000+1)^1000", "--max-exponent"),
        ("1/(x^1000+1)^1000", "--max-exponent"),
        ("1e999999999", "--max-digits"),
        ("0.1e-99999999999999999999999", "--max-digits"),
        ("1e10000", "--max-digits"),
        ("1e9999*x*1e9999", "--max-digits"),
        ("(9x)^99999", "--max-digits"),
        ("(1+I)^99999", "--max-digits"),
        ("1/7^9000+1/11^9000", "--max-digits"),
        (&"7".repeat(1_000_000), "--max-digits"),
        (&nested(501), "--max-nesting"),
        (&"(".repeat(100_000), "--max-nesting"),
        (&"1^".repeat(100_000), "--max-nesting"),
    ] {
        assert_exceeds(&equations("x", &[text]), "/equations/0", flag);
    }
}

#[test]
fn growth_through_definitions_is_refused() {
    let degree = "--max-exponent";
    assert_exceeds(&squarings("x+1", 200, "d200"), "/equations/0", degree);
    assert_exceeds(&squarings("x+1", 200, "d200/d199"), "/equations/0", degree);
    assert_exceeds(&squarings("1/x", 200, "x"), "/definitions/64/1", degree);
    assert_exceeds(
        &squarings("10", 200, "x"),
        "/definitions/14/1",
        "--max-digits",
    );
}

#[test]
fn variables_and_coordinates_are_counted() {
    let names: String = (0..1001).map(|i| format!("x{i} ")).collect();
    assert_exceeds(&equations(&names, &[]), "/variables", "--max-variables");
    assert_exceeds(&map("x", &["x"; 1001]), "/map", "--max-variables");
}

#[test]
fn input_at_the_limits_is_read() {
    assert_reads_as("x", "1e9999*x+1e9999", "10^9999*(x+1)");
    assert_reads_as("x", &"9".repeat(10_000), "(1e9999-1)*10+9");
    assert_reads_as("x", &format!("{}x", "- ".repeat(100_001)), "-x");
    assert_reads_as("x", &format!("x{}", "**1".repeat(500)), "x");
}

#[test]
fn nesting_takes_no_stack() {
    let limits = Limits {
        max_nesting: 20_000,
        ..Limits::default()
    };
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let thread = small_stack.spawn(move || compile(&equations("x", &[&nested(20_000)]), &limits));
    let system = thread.unwrap().join().unwrap().unwrap();
    assert_eq!(system.graph.degrees()[system.equations[0].index()], 20_001);
}

#[test]
fn a_million_terms_are_read() {
    let terms = (0..1_000_000).map(|k| format!("+x^{}*y^{}", k / 1000, k % 1000));
    let system = read(&equations("x y", &[&terms.collect::<String>()])).unwrap();
    let (field, point) = sample(2);
    let series = |x| (0..1000).fold(0, |sum, _| field.add(field.mul(sum, x), 1));
    let expected = field.mul(series(point[0]), series(point[1]));
    assert_eq!(values(&system, &system.equations), [expected]);
}

#[test]
fn many_denominators_make_a_small_program() {
    let terms: String = (1..=2000).map(|k| format!("+1/(x+{k})")).collect();
    let system = read(&equations("x", &[&terms])).unwrap();
    assert_eq!(system.divisors.len(), 2000);
    assert_eq!(system.graph.degrees()[system.equations[0].index()], 1999);
    assert!(system.graph.size() < 40_000, "{}", system.graph.size());
}

#[test]
fn work_that_no_single_limit_bounds_runs_out() {
    let long_constants: String = (1..=50_000).map(|k| format!("+1e9999*x^{k}")).collect();
    for text in [long_constants, "+0*1e9999".repeat(1_000_000)] {
        assert_exceeds(&equations("x", &[&text]), "/equations/0", "--max-variables");
    }
}

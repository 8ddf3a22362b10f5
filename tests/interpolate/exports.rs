//! The exports, as their readers understand them.

use std::process::{Command, Stdio};

use dashu_int::IBig;
use newton_oracle::engine::arith::C64;
use newton_oracle::engine::interpolate::{Coefficient, Format, Term, export, text};

use crate::problem::{Problem, complex_terms, equation, strings};

/// Every letter, and names that one of the readers has a use for or cannot spell.
fn awkward_names() -> Vec<String> {
    let words = "α λ x_1 x1 y[1,2] z(3) w₂ lambda exit ring pi ii ff sympy o1 e2 ж \"quit\n";
    let letters = ('a'..='z').chain('A'..='Z').map(String::from);
    words.split(' ').map(String::from).chain(letters).collect()
}

/// `first * y_0^2 + second + Σ y_i`, in the awkward names.
fn script(first: Coefficient, second: Coefficient, one: Coefficient, format: Format) -> String {
    let names = awkward_names();
    let term = |coefficient, place: usize, power| {
        let mut exponent = vec![0; names.len()];
        exponent[place] = power;
        Term {
            coefficient,
            exponent,
        }
    };
    let mut terms = vec![term(first, 0, 2), term(second, 0, 0)];
    terms.extend((0..names.len()).map(|place| term(one.clone(), place, 1)));
    export(&terms, &names, format)
}

/// With every variable 2, it is `4 * 10^5000 - 7 + 140`.
fn integer_script(format: Format) -> String {
    let [first, second, one] = [IBig::from(10).pow(5000), (-7).into(), IBig::ONE];
    let integer = Coefficient::Integer;
    script(integer(first), integer(second), integer(one), format)
}

/// With every variable 2, it is `1e20 * (2 - i)`, as far as doubles can tell.
fn complex_script(format: Format) -> String {
    let complex = |re, im| Coefficient::Complex(C64::new(re, im));
    let first = complex(5e19, -2.5e19);
    script(first, complex(-1e-20, 0.5), complex(1.0, 0.0), format)
}

fn assert_prints_ok(program: &str, flags: &[&str], script: String) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("script");
    std::fs::write(&file, script).unwrap();
    let mut command = Command::new(program);
    command.args(flags).arg(file).stdin(Stdio::null());
    let output = command.output().expect(program);
    let [said, complaints] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
    assert_eq!(said.trim(), "ok", "{complaints}");
}

#[test]
#[ignore = "needs Macaulay2"]
fn macaulay2_reads_its_export() {
    let checks = [
        (integer_script as fn(_) -> _, "total == 4*10^5000 + 133"),
        (complex_script, "abs(total/1e20 - 2 + ii) < 1e-14"),
    ];
    for (script, check) in checks {
        let script = script(Format::Macaulay2)
            + "total = sub(ff, matrix {toList(numgens Rng : 2_(coefficientRing Rng))});\n"
            + &format!("if numgens Rng == 70 and size ff == 72 and {check} then print \"ok\"\n");
        assert_prints_ok("M2", &["--script"], script);
    }
}

#[test]
#[ignore = "needs Singular"]
fn singular_reads_its_export() {
    let checks = [
        (
            integer_script as fn(_) -> _,
            "total == 4*number(10)^5000 + 133",
        ),
        (
            complex_script,
            "repart(total) > 1.99e+20 and impart(total) < -0.99e+20",
        ),
    ];
    for (script, check) in checks {
        let script = script(Format::Singular)
            + "poly rest = ff;\n"
            + "for (int place = 1; place <= 70; place++) { rest = subst(rest, var(place), 2); }\n"
            + "number total = leadcoef(rest);\n"
            + &format!(
                "if (nvars(Rng) == 70 and size(ff) == 72 and {check}) {{ \"ok\"; }}\nquit;\n"
            );
        assert_prints_ok("Singular", &["-q"], script);
    }
}

#[test]
#[ignore = "needs SymPy"]
fn sympy_reads_its_export() {
    let checks = [
        (integer_script as fn(_) -> _, "total == 4*10**5000 + 133"),
        (complex_script, "abs(complex(total)/1e20 - 2 + 1j) < 1e-14"),
    ];
    for (script, check) in checks {
        let script = script(Format::SymPy)
            + "total = ff.xreplace({symbol: 2 for symbol in ff.free_symbols})\n"
            + &format!("if len(ff.free_symbols) == 70 and {check}: print('ok')\n");
        assert_prints_ok("python3", &[], script);
    }
}

#[test]
fn the_text_can_be_registered_again() {
    let (names, vertices) = (["I", "α_1"], [[0, 0], [2, 0], [0, 1]]);
    let solve = |text: &str| {
        let problem = Problem::new(&equation(&names, text), &vertices);
        problem.solve().unwrap()
    };
    let first = solve("(1/2 - ii/10^7)*I^2 + 3/10^9*ii*α_1 - 1");
    let again = solve(&text(&first.terms, &strings(&names)));
    assert_eq!(complex_terms(&again), complex_terms(&first));
}

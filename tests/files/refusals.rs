use newton_oracle::engine::system::files::FileError;

use crate::{assert_refused, read};

#[test]
fn errors_inside_expressions_have_their_place_in_the_file() {
    assert_refused(&[
        (
            "R = QQ[x,y]\nf = x + -- one\n   y§^(1/2)\nideal f",
            "not an integer",
        ),
        (
            "@var λ\na = 2λ §/ (λ - λ)\nSystem([a^2])",
            "division by zero",
        ),
        (
            "x = symbols('long_name')\nF = [Rational(1, 2)*x + x*§/2]",
            "found `/`",
        ),
        ("ring r = 0,(x,y),dp;\npoly f = x2y + §z;", "`z`"),
        ("R = QQ[x]\nI = ideal(x + §(1", "never closed"),
        ("eqs = {x == 1}; §(* open", "never closed"),
        ("eqs = {x §> 1};", "inequalities"),
        ("eqs = {x == §Sqrt[2]};", "not supported"),
        ("F := [x - §Pi];", "not supported"),
    ]);
}

#[test]
fn other_fields_and_rings_are_refused() {
    let finite = "positive characteristic";
    assert_refused(&[
        ("kk = §ZZ/101\nR = kk[x]\nideal x", finite),
        ("R = QQ[x]\nuse §GF(9)[x]\nideal(x-1)", finite),
        ("R = QQ[x]\nS = (§ZZ/5)[gens R]\nideal(x-1)", finite),
        ("ring r = 0,x,dp; ring s = §7,x,dp; ideal i = x-1;", finite),
        ("R.<x> = §GF(7)[]\nf = x", finite),
        ("x = symbols('x')\ngroebner([x - 7], §modulus=7)", finite),
        ("Solve[{x == 7}, x, §Modulus -> 7]", finite),
        ("f := x + y §mod p;", "`mod`"),
        ("R = QQ[x,y]§/(x^2)\nideal(y-x)", "quotients"),
        (
            "R = QQ[x,y,§SkewCommutative => true]\nideal(x*y)",
            "SkewCommutative",
        ),
        (
            "ring r = (0,a),x,dp; minpoly = §a2-2; poly f = x-1;",
            "algebraic numbers",
        ),
        ("R = QQ[x]; f = x; S = QQ[y]; ideal(y + §f)", "another ring"),
    ]);
}

#[test]
fn parameters_need_values() {
    assert_refused(&[
        ("ring r = (0,§a),x,dp; poly f = x-a;", "parameter `a`"),
        ("@var x a\nSystem([x - a]; parameters = §[a])", "no values"),
        (
            "@var x §a\nSystem([x - a], variables = [x])",
            "not in the list",
        ),
        ("vars = {x}; eqs = {x == §a};", "not in the list"),
        ("solve({x = §a, y = 1}, {x, y});", "not in the list"),
        ("eqs = {x == §a}; a = 2;", "after the equations"),
        (
            "variable_group x; function f; random §r; f = x-r;",
            "random",
        ),
        (
            "variable_group x; function f; constant §c; f = x-c;",
            "no value",
        ),
        (
            "variable x; function f; pathvariable §t; f = x-t;",
            "homotopy",
        ),
        ("variable_group x; function f, §g; f = x;", "never given"),
        (
            "variable_group x; function f; f = x; §f = 1;",
            "already has a value",
        ),
    ]);
}

#[test]
fn what_only_running_would_give_is_refused() {
    assert_refused(&[
        (
            "R = QQ[x]\nL = {x^2}\nfor i to 3 do §L = append(L, x^i)",
            "loop",
        ),
        (
            "R = QQ[x]\nf = x\napply(3, i -> §f = f*x)\nideal f",
            "would have to be run",
        ),
        (
            "ring r = 0,x,dp; ideal i = x2; while (1) { §i[2] = x; }",
            "loop",
        ),
        (
            "@var x\nF = [x^2]\nfor i in 1:3\n  push!(§F, x^i)\nend",
            "loop",
        ),
        (
            "x = symbols('x')\nF = [x**2, x - 1]\nG = F\n§G.pop()\nsolve(F)",
            "would have to be run",
        ),
        (
            "x = symbols('x')\nk = 1\n§for k in range(3):\n    pass\nf = x**k",
            "loops",
        ),
        ("x = symbols('x')\nF = [x**i §for i in range(3)]", "loop"),
        (
            "x = symbols('x')\nF = [x**2]\nG = §lift(F)\nsolve(G)",
            "`lift`",
        ),
        ("eqs = {x == 1}; Do[AppendTo[§eqs, x^i], {i, 3}]", "loop"),
        (
            "x = symbols('x')\ndef grow(L):\n    L.append(x)\nF = [x - 1]\n§grow(F)",
            "`grow` may change",
        ),
        (
            "add[p_] := AppendTo[eqs, p]; eqs = {x == 1}; §add[y == 2];",
            "`add` may change",
        ),
        (
            "R = QQ[x]\nstep = () -> (f = f*x)\nf = x - 1\n§step()\nideal f",
            "`step` may change",
        ),
        ("a = 1; f := a x; §a = 2; eqs = {f == 1}", "`:=`"),
        ("F := [x - 1]: for i to 3 do §F := [op(F), x^i] od:", "loop"),
        ("§alias(j = I): F := [x - j];", "changes what names mean"),
        ("R = QQ[x,y]\nI = §minors(1, matrix{{x,y}})", "`minors`"),
        ("R = QQ[x,y]\nI = §sub(ideal(x-y), y => 1)", "`sub`"),
        (
            "R = QQ[x]; S = QQ[t]; L = {t^2}; f = §map(S, R, L)",
            "ring map",
        ),
        (
            "ring r = 0,x,dp; ideal i = x2, x; ideal g = std(i); poly f = §g[1]; i = f;",
            "computation",
        ),
        (
            "f[x_] := x^2; eqs = {§f[y + 1] == 0}",
            "arguments of its definition",
        ),
    ]);
}

#[test]
fn no_system_is_picked_among_several() {
    let several = "could each be the system";
    assert_refused(&[
        ("R = QQ[x,y]\nI = ideal(x-1)\nJ = §ideal(y-1)", several),
        ("R = QQ[x,y]\nI = ideal(x-1)\nI = §ideal(y-1)", several),
        ("R = QQ[x,y]\nI = ideal(x*y)\nJ = §saturate(I, x)", several),
        (
            "R = QQ[x,y]\nI = ideal(x*y)\ndegree §ideal(I, x-1)",
            several,
        ),
        ("R = QQ[x,y]\nF = {x*y}\nJ = §ideal(x, y)", several),
        ("R = QQ[x,y]\nf = §x-1\nf = y-1", "replaced"),
        ("§R = QQ[x,y]\nL = {x, y}\nL", "no ideal"),
    ]);
}

#[test]
fn what_a_tool_reads_otherwise_than_it_looks_is_refused() {
    assert_refused(&[
        ("R = QQ[x,y]\nf = x^2\n  §+ y", "ends the statement"),
        ("R = QQ[x,y]\nf = x§//y", "remainder"),
        ("R = QQ[x,y]\nf = §x2", "`x2`"),
        ("@var x\nf = 1/2§x", "more tightly"),
        ("@var x\nf = 1/-2§x", "more tightly"),
        ("@var x y\nF = [x^2 §-y]", "new entry"),
        ("@var x y\nF = [x^2 §y]", "comma is missing"),
        ("ring r = 0,(x,y),dp; poly f = y/§x;", "remainder"),
        ("ring r = 0,x,dp; int n = 3; poly f = x - n§/2;", "round"),
        ("ring r = 0,(x,e),dp; poly f = x + §2e-3;", "power of ten"),
        ("eqs = {x + y == §xy};", "looks like a product"),
    ]);
}

#[test]
fn short_files_that_ask_too_much_meet_a_limit() {
    let doubling = format!(
        "x = symbols('x')\nF = [x - 1]\n{}",
        "F = F + F\n".repeat(64)
    );
    for (text, flag) in [
        ("R = QQ[x_1..x_1001]", "--max-variables"),
        ("R = QQ[x_(1,1)..x_(999,999)]", "--max-variables"),
        (
            "ring r = 0,x(1..9000000000000000000),dp;",
            "--max-variables",
        ),
        ("x = symbols('x:100:100')", "--max-variables"),
        ("@var x[1:1000] y", "--max-variables"),
        (&doubling, "--max-variables"),
        ("R = QQ[x]\nf = x^100001", "--max-exponent"),
        (
            &format!("f := {}x{};", "(1+".repeat(9999), ")".repeat(9999)),
            "--max-nesting",
        ),
    ] {
        match read(text) {
            Err(FileError::Limit { limit, .. }) => assert_eq!(limit.flag, flag, "{limit}"),
            other => panic!("{text}: {other:?}"),
        }
    }
}

use crate::{assert_reads, assert_warns};

#[track_caller]
fn assert_all_read(cases: &[(&str, &str, &str)]) {
    for (text, variables, equations) in cases {
        assert_reads(text, variables, equations);
    }
}

#[test]
fn macaulay2() {
    assert_all_read(&[
        (
            "R = QQ[x_1..x_3]\nideal(x_1 - x_2*x_3)",
            "x_1 x_2 x_3",
            "x_1-x_2*x_3",
        ),
        (
            "n = 2; kk = CC_53\nS = kk[a..b, y_0..y_(n-1)]\nI = ideal {a*y_(n-1) - ii, b - y_0}",
            "a b y_0 y_1",
            "a*y_1-I; b-y_0",
        ),
        (
            "R = QQ[p_(1,1)..p_(2,2)]\nf = p_(1,1)*p_(2,2) - p_(1,2)*p_(2,1)",
            "p_(1,1) p_(1,2) p_(2,1) p_(2,2)",
            "p_(1,1)*p_(2,2)-p_(1,2)*p_(2,1)",
        ),
        (
            "R = QQ[x1..x2]; f_1 = x1^2; f_2 = f_1 - x2; I = ideal f_2",
            "x1 x2",
            "x1^2-x2",
        ),
        (
            "R = QQ[x,y]\nI = ideal(x*y)\nI = I + ideal(x-1)\nG = gens gb I",
            "x y",
            "x*y; x-1",
        ),
        (
            "R = QQ[x,y]\nL = {x^2, y} | {x-y}\nI = ideal(L_0 - L#2)",
            "x y",
            "x^2-x+y",
        ),
        (
            "R = QQ[x,y]\nI = ideal matrix{{x - .5p53e1, y - 1_R}}",
            "x y",
            "x-5; y-1",
        ),
        (
            "R = QQ[x,y]\nf = x\nf = f + y\nf = f*f\nideal(f - 1)",
            "x y",
            "(x+y)^2-1",
        ),
        ("R = QQ[x,y]; S = QQ[y,z]; use R; ideal(x-y)", "x y", "x-y"),
        ("R = QQ[a][x]; ideal(x^2-a)", "x a", "x^2-a"),
        (
            "R = QQ[x,y]\nI = ideal(x-y)\nS = R/I\nend\nI = ideal(x",
            "x y",
            "x-y",
        ),
        (
            "R = QQ[x,y]\nI = ideal(x^2-y)\nJ = ideal selectInSubring(1, gens gb I)",
            "x y",
            "x^2-y",
        ),
    ]);
}

#[test]
fn singular() {
    assert_all_read(&[
        (
            "int n = 2; ring r = 0,(x(1..n),t),dp; ideal i = x(1)-t, x(n)-t^2;",
            "x(1) x(2) t",
            "x(1)-t; x(2)-t^2",
        ),
        (
            "ring r = 0,x(1..2)(1..1),dp; poly f = x(1)(1)-x(2)(1);",
            "x(1)(1) x(2)(1)",
            "x(1)(1)-x(2)(1)",
        ),
        (
            "ring r = 0,(x,y),dp; ideal I; I[1] = x2y3; I[2] = 3/4y2; I = I, x-1;",
            "x y",
            "x^2*y^3; 3*y^2/4; x-1",
        ),
        ("ring r = 0,(e,x),dp; poly f = 2e3*x;", "e x", "2*e^3*x"),
        (
            "ring r = (0,j),(x,y),dp; minpoly = j2+1; poly f = x+j*y;",
            "x y",
            "x+I*y",
        ),
        (
            "ring r = (complex,30),(x,I),dp; poly f = 1.5e-1*x+i*I;",
            "x I",
            "3*x/20+ii*I",
        ),
        (
            "ring r = 0,(x,y),dp; ideal i = x2-y; ideal j = std(i); ideal k = eliminate(i,x);",
            "x y",
            "x^2-y",
        ),
    ]);
    let file = assert_reads(
        "ring r = 0,(x,y),dp; poly f = 2x^2 + xy^3;",
        "x y",
        "4*x^2+x^3*y^3",
    );
    assert_warns(&file, "whole short monomial");
}

#[test]
fn julia() {
    assert_all_read(&[
        (
            "@var x[1:2] λ\nF = System([2x[1]^2 - λ, x[2] - 1//3*λ + 2im], [λ; x])",
            "λ x[1] x[2]",
            "2*x[1]^2-λ; x[2]-λ/3+2*I",
        ),
        (
            "@polyvar a[1:2,1:2]\nf = a[1,1]*a[2,2] - a[1,2]*a[2,1]",
            "a[1,1] a[2,1] a[1,2] a[2,2]",
            "a[1,1]*a[2,2]-a[1,2]*a[2,1]",
        ),
        (
            "@var x y\nF = [x^2 - 1\n     -x + y; y^3]\nsolve(F)",
            "x y",
            "x^2-1; y-x; y^3",
        ),
        (
            "@var x y\nF = Expression[]\npush!(F, x - y)\nr = solve(System(F))\nfor s in r\n  y = s[end]\nend",
            "x y",
            "x-y",
        ),
        (
            "@var x y\nf(x, y) = x*y - 1\nSystem([f(x, y)])",
            "x y",
            "x*y-1",
        ),
        (
            "using Oscar\nR, (s, t) = polynomial_ring(QQ, [:s, :t])\nI = ideal(R, [s - t^2])",
            "s t",
            "s-t^2",
        ),
        (
            "R, x = polynomial_ring(QQ, \"x\" => 1:2)\nI = ideal(R, [x[1] - x[2]^2])",
            "x[1] x[2]",
            "x[1]-x[2]^2",
        ),
    ]);
}

#[test]
fn sympy_and_sage() {
    assert_all_read(&[
        (
            "x = symbols('x0:3')\nF = [x[0]*x[1]]\nF.append(x[2])\nF += [x[1] - 2j]",
            "x0 x1 x2",
            "x0*x1; x2; x1-2*I",
        ),
        (
            "a, b = symbols('b a', real=True)\nf = a - b**2",
            "b a",
            "b-a^2",
        ),
        (
            "from sympy.abc import x, y\nf = Poly(x**2 - S(1)/3*y, x, y)",
            "x y",
            "x^2-y/3",
        ),
        (
            "x, y = Symbol('x'), Symbol('y')\nf, g = x - y, x*y\nf += 1 - y\nsolve([f, g])",
            "x y",
            "x-2*y+1; x*y",
        ),
        (
            "x, y = symbols('x:y')\nF = [x - 1]\nG = F\nG.append(y/Rational(1 + 1, 3))",
            "x y",
            "x-1; 3*y/2",
        ),
        (
            "x, y = symbols('x y')\nF = [x - y]\ndef show(F):\n    x = 1\nG = groebner(F)\nsolve(G)",
            "x y",
            "x-y",
        ),
        (
            "x = symbols('x')\nF = [x - 1]\ndef degrees(L):\n    F = []\n    F.append(1)\nd = degrees(F)",
            "x",
            "x-1",
        ),
        (
            "R = PolynomialRing(QQ, 2, 'z')\na, b = R.gens()\nI = ideal(a - b^2)",
            "z0 z1",
            "z0-z1^2",
        ),
        (
            "x, y = QQ['x,y'].gens()\nI = Ideal([x - y^2])",
            "x y",
            "x-y^2",
        ),
        ("R.<x,y>=CC[]\nI = (x - i, y)*R", "x y", "x-I; y"),
        ("var('y')\nsolve([y == x^2], y)", "x y", "y-x^2"),
    ]);
}

#[test]
fn mathematica_and_maple() {
    assert_all_read(&[
        (
            "vars = {y, x}; eqs = {x/2 y == 1.5*^-1, 2 (x + y) x == I};",
            "y x",
            "x*y/2-3/20; 2*(x+y)*x-I",
        ),
        (
            "f[x_, y_] := x y - 1;\ng = \\[Alpha] Subscript[z, 1] // Expand;\nEliminate[f[x, y] == 0 && g == x, x]",
            "x y z_1 α",
            "x*y-1; α*z_1-x",
        ),
        (
            "vars = Array[x, 2]; polys = {x[2] - 2e3 x[1]} ; e3 =.; vars = Join[vars, {e3}];",
            "x[1] x[2] e3",
            "x[2]-2*e3*x[1]",
        ),
        (
            "a = 1; Clear[a]; polys = {a - b}; NSolve[Thread[polys == 0], {b, a}]",
            "b a",
            "a-b",
        ),
        ("eqs = {12\\\n34 x - y};", "x y", "1234*x-y"),
        ("a := 1: restart; F := [a - x];", "a x", "a-x"),
        (
            "x := 'x': eq1 := x^2 = y: eq2 := z = i: sys := {eq1, eq2};",
            "i x y z",
            "x^2-y; z-i",
        ),
        (
            "f := (x, y) -> x - y^2: J := <f(x, y), x[1]>;",
            "x x[1] y",
            "x-y^2; x[1]",
        ),
        (
            "F := [x - y]: F := [op(F), x*y]: Groebner[Basis](F, tdeg(y, x));",
            "y x",
            "x-y; x*y",
        ),
    ]);
}

#[test]
fn prompts_and_output_are_dropped() {
    assert_all_read(&[
        (
            "i1 : R = QQ[x,y]\n\no1 = R\n\no1 : PolynomialRing\n\ni2 : I = ideal(x^2 -\n     y)\n\n            2\no2 = ideal(x  - y)\n",
            "x y",
            "x^2-y",
        ),
        (
            "sage: R.<x,y> = QQ[]\nsage: I = R.ideal(x^2 -\n....: y); I\nIdeal (x^2 - y) of Multivariate",
            "x y",
            "x^2-y",
        ),
        (
            "julia> @var x y\n(x, y)\n\njulia> F = System([x^2 - y])\nSystem of length 1\n 2 variables: x, y",
            "x y",
            "x^2-y",
        ),
        (
            "\"\"\"\n>>> a, b = symbols('a b')\n>>> f = a - b\n\"\"\"\nx, y = symbols('x y')\nf = x**2 - y",
            "x y",
            "x^2-y",
        ),
        (
            "-*\ni1 : R = QQ[a,b]\ni2 : I = ideal(a - b)\n*-\nR = QQ[x,y]\nI = ideal(x^2 - y)",
            "x y",
            "x^2-y",
        ),
        (
            ">>> x, y = symbols('x y')\n>>> f = x**2 - y\n>>> f\nx**2 - y",
            "x y",
            "x^2-y",
        ),
        (
            "In[1]:= eqs = {x^2 == y}\r\nOut[1]= {x^2 == y}",
            "x y",
            "x^2-y",
        ),
    ]);
}

#[test]
fn every_choice_and_every_skipped_line_is_reported() {
    for (text, equations, warning) in [
        (
            "I = ideal(x-y)\n\nJ = eliminate(x, I)\ndim J",
            "x-y",
            "not run: 4, 5",
        ),
        (
            "I = ideal(x-y)\neliminate(x, I)",
            "x-y",
            "Line 3: the elimination",
        ),
        (
            "f = x^2\ng = y-1",
            "x^2; y-1",
            "taken as its equations: `f`, `g`",
        ),
        (
            "f = x^2\nI = ideal(x-y)",
            "x-y",
            "not part of the system: `f`",
        ),
        (
            "I = ideal(x-1)",
            "x-1",
            "in no equation, but still count as variables: `y`",
        ),
        (
            "I = ideal(x-y)\nJ = I + ideal(x*y)",
            "x-y; x*y",
            "`J` on line 3 was taken",
        ),
        (
            "I = ideal(x-y)\nJ = ideal(x*y)\nI",
            "x-y",
            "`I` on line 2 was taken",
        ),
        (
            "f = x-y\nJ = minors(1, jacobian ideal f)\nf",
            "x-y",
            "not run: 3",
        ),
    ] {
        assert_warns(
            &assert_reads(format!("R = QQ[x,y]\n{text}"), "x y", equations),
            warning,
        );
    }
    let file = assert_reads(
        "hom_variable_group x, y; function f; f = x-y; END;",
        "x y",
        "x-y",
    );
    assert_warns(&file, "cone");
}

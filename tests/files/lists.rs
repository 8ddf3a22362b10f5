use crate::{assert_reads, assert_refused, assert_warns};

#[test]
fn bare_lists_are_read_however_they_are_laid_out() {
    for text in [
        "x^2 - y, x*y - 1",
        "x^2 - y;\nx*y - 1;",
        "x^2 - y\n\n-1 + x*y",
        "x^2 - y\n-1 + x*y",
        "x^2 -\ny\nx*y\n  - 1",
        "x^2=y\nx*y\n-1=0",
        "[x^2-y,-1+x*y]",
        "x^2 == y; -- a parabola\nx*y = 1; // a hyperbola",
        "I = ideal(x^2 - y, x*y - 1);",
        "⟨x² − y, xy − 1⟩",
        "f1 = x^2 - y  % the parabola\nf2 = x*y - 1  -- the hyperbola",
        "p(x,y) = x^2 - y\nq(x,y) = x*y - 1",
        "𝑥² = 𝑦,   (1)\n𝑥𝑦 = 1.   (2)",
        "\\begin{align*}\nx^{2} &= y \\\\ x \\cdot y &= \\frac{2}{2}\n\\end{align*}",
    ] {
        assert_reads(text, "x y", "x^2-y; x*y-1");
    }
}

#[test]
fn undeclared_variables_are_sorted_and_reported() {
    assert_warns(
        &assert_reads("x10*x2 - x1*b", "b x1 x2 x10", "x10*x2-x1*b"),
        "alphabetical",
    );
    assert_warns(
        &assert_reads("xz − y²", "x y z", "x*z-y^2"),
        "products: `xz`",
    );
    assert_warns(&assert_reads("x + 2*I", "x", "x+2*I"), "imaginary unit");
    assert_reads("x_1x_2 - 3x_3", "x_1 x_2 x_3", "x_1*x_2-3*x_3");
    assert_reads("px*x + theta", "px theta x", "px*x+theta");
    assert_reads("x = t^2\ny = t^3", "t x y", "x-t^2; y-t^3");
    assert_reads(
        "variables: y, x, f\nf = x2 - y\ng = xy",
        "y x f",
        "f-x^2+y; x*y",
    );
}

#[test]
fn unclear_lists_are_refused() {
    assert_refused(&[
        ("x^2+y^2\n§-x+y", "new polynomial or go on"),
        ("x + y,\nx*y\n§z", "no operator"),
        ("0§,5*x + y", "decimal comma"),
        ("§x2 + y2 − 1", "lost its `^`"),
        ("x*y + §y2", "lost its `^`"),
        ("x\n§2 + y", "exponent of the line before"),
        ("x*y + §xy", "one name or a product"),
        ("§My curve\nx^2 + y", "one name or a product"),
        ("a*e*§i - f*h", "imaginary unit"),
        ("d + §2e-3", "power of ten"),
        ("§p = x^2 + y", "name of a polynomial"),
        ("f = x + y\ng = §f^2", "name of a polynomial"),
        ("§(2) x + y", "number the equation"),
        ("x^2 + y\n§17", "no variable"),
        ("x + §sqrt(2)", "not supported"),
        ("x + y,§, x", "missing"),
        ("x §% 2", "comment"),
        ("F = §[x - 1]\nG = [y]", "several lists"),
    ]);
}

#[test]
fn fixed_layouts_follow_their_tools() {
    assert_reads(
        "2\n y*xy + (1.0E+00 + 2*i);\n y - xy;",
        "y xy",
        "y*xy+1+2*I; y-xy",
    );
    assert_warns(
        &assert_reads("1\nx - y;", "x y", "x-y"),
        "announces 1 variables",
    );
    assert_reads("1\nx - 1;\n\ncyclic 1-roots; trivial", "x", "x-1");
    assert_reads("Q[a,e]{2e+3a^2e}", "a e", "2*e+3*a^2*e");
    assert_warns(
        &assert_reads("Q[x1,x2]{x1x2-1}\n{(1,0)}", "x1 x2", "x1*x2-1"),
        "vectors",
    );
    assert_refused(&[
        ("1\nx - 1;\n§x - 2;", "another follows"),
        ("3\nx - 1;\n§TITLE : short", "only 1 end"),
        ("1 §3\nx - y;", "announces 3 variables"),
        ("§Z/7Z[x]{x}", "positive characteristic"),
        ("Q[x]{x}\n§{x^2}", "only one list"),
        ("Q[x,y]{x+§z}", "`z`"),
        ("x,y\n§65521\nx+y", "characteristic"),
        ("x,y\n0\nx+§y2", "not one of the variables"),
    ]);
}

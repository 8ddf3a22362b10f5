import itertools
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest
import sympy

from newton_oracle import Client, ProblemError

x, y, t = sympy.symbols("x y t")
SPACE_CURVE = [x * y * t - (x - y - t) ** 2 + 3 * x + t, x + y**2 + t**2]
SEXTIC = sympy.Poly(sympy.resultant(*SPACE_CURVE, t), x, y)


def support(direction):
    return max(direction[0] * i + direction[1] * j for i, j in SEXTIC.monoms())


@pytest.fixture(scope="module")
def client(server):
    with Client(server.url) as connected:
        yield connected


@pytest.fixture
def sextic(client):
    return client.hypersurface(variables=[x, y, t], equations=SPACE_CURVE, eliminate=t, seed=1)


def test_the_sextic_exposes_the_papers_vertex(sextic):
    answer = sextic.query([3, 2])
    assert (sextic.degree, sextic.coordinates) == (6, ("x", "y"))
    assert (answer.kind, answer.exponent, answer.beta) == ("vertex", (2, 4), (2, 4, 0))
    assert answer.support == 14


@pytest.mark.parametrize(
    "equations",
    [
        "x^3 = y^2",
        ["x**3 - y**2"],
        sympy.Eq(x**3, y**2),
        sympy.Poly(x**3 - y**2),
        sympy.Matrix([x**3 - y**2]),
    ],
)
def test_equations_come_in_many_forms(client, equations):
    assert (
        str(client.hypersurface(variables="x, y", equations=equations).polynomial()) == "x^3 - y^2"
    )


def test_definitions_maps_and_indexed_names(client):
    cusp = client.hypersurface(
        variables="s_(1,2)", definitions={"u": "s_(1,2)/2"}, map=["u^2", "u^3"], coordinates="x y"
    )
    assert cusp.polynomial().terms == {(3, 0): 1, (0, 2): -1}


def test_vectors_and_symbols_like_sages_will_do_but_not_a_set(client):
    class Vector:
        def __len__(self):
            return 2

        def __getitem__(self, index):
            return [t**2, t**3][index]

    class Symbol:
        def __len__(self):
            return 0

        def __str__(self):
            return "t"

    assert client.hypersurface(variables=Symbol(), map=Vector()).degree == 3
    with pytest.raises(TypeError, match="the order matters"):
        client.hypersurface(variables={x, y}, equations=x - y)


def test_a_point_and_a_line_may_be_complex(client):
    line = client.hypersurface(
        variables="x y",
        equations="x^2 + y^2",
        point=[1, sympy.I],
        line={"targets": [2j, Fraction(1, 2)]},
    )
    polynomial = line.polynomial()
    assert (line.degree, polynomial.exact) == (1, False)
    assert abs(polynomial(1, 1j)) < 1e-12 < abs(polynomial(1, -1j))
    assert line.resource["line"]["targets"] == [[0, 2], [0.5, 0]]


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ([Fraction(1, 3), "-3/2"], (Fraction(1, 3), Fraction(-3, 2))),
        ([sympy.Rational(2, 7), Decimal("0.1")], (Fraction(2, 7), Fraction(1, 10))),
        ([2 * 10**30 + 1, 10**30], (2 * 10**30 + 1, 10**30)),
        ([sympy.sqrt(2) / 2, 0.7071067811865475], (1, 1)),
    ],
)
def test_directions_are_exact(sextic, given, meant):
    answer = sextic.query(given)
    assert (answer.direction, answer.support) == (meant, support(meant))


@pytest.mark.parametrize(
    ("direction", "error", "message"),
    [
        ([1], ValueError, "one entry for each of x, y"),
        ("32", TypeError, "as a list"),
        ([1, float("nan")], ValueError, "not finite"),
        ([1, x], TypeError, "x is not a real number"),
    ],
)
def test_a_bad_direction_is_named(sextic, direction, error, message):
    with pytest.raises(error, match=message):
        sextic.query(direction)


def test_options_reach_the_server(sextic):
    undecided = sextic.query([3, 2], max_tracks=sympy.Integer(1), step_resolution=sympy.Float(1.01))
    assert (undecided.kind, undecided.reason, undecided.support) == (
        "undecided",
        "max_tracks",
        None,
    )
    assert sextic.query([2, 1], break_ties=True).vertex in [(2, 4), (4, 0)]
    with pytest.raises(ProblemError, match="certanty"):
        sextic.query([1, 1], certanty=3)


def test_an_answer_has_its_summary_paths_and_animation(sextic):
    answer = sextic.query([3, 2])
    assert "the vertex (2, 4)" in answer.summary()
    assert sorted(path["target"] for path in answer.paths()["paths"]) == [0, 0, 1, 1, 1, 1]
    picture = ElementTree.fromstring(answer.animation()._repr_svg_())
    assert picture.findall(".//{*}animate")


def test_many_directions_stream_in_order_with_progress(sextic, capsys):
    directions = list(itertools.product(range(-17, 18), repeat=2))
    answers = list(sextic.queries(directions, progress=True))
    assert [answer.direction for answer in answers] == directions
    assert [answer.support for answer in answers] == list(map(support, directions))
    assert "1225/1225" in capsys.readouterr().err
    assert list(sextic.queries([])) == []


def test_the_polytope_and_the_polynomial_are_those_of_the_resultant(sextic):
    assert not sextic.polytope(max_queries=1).complete
    polytope = sextic.polytope()
    assert polytope.vertices == ((0, 2), (0, 4), (1, 0), (2, 4), (4, 0))
    assert [offset for _, offset in polytope.facets] == [support(n) for n, _ in polytope.facets]
    assert sympy.Poly(sextic.polynomial()(x, y)).monic() == SEXTIC.monic()


def test_a_hypersurface_is_found_exported_and_deleted(client, sextic):
    assert client.get_hypersurface(sextic.id).resource == sextic.resource
    copy = client.hypersurface(witness_set=sextic.witness_set())
    sextic.delete()
    assert copy.query([3, 2]).beta == (2, 4, 0)
    with pytest.raises(ProblemError, match="not_found"):
        client.get_hypersurface(sextic.id)
    with pytest.raises(ValueError, match="not an id"):
        client.get_hypersurface("../jobs")


def test_another_tools_file_takes_fields_beside_it(client, tmp_path):
    file = tmp_path / "circle.m2"
    file.write_text("R = QQ[u,v];\nI = ideal(u^2 + v^2 - 1)\n", encoding="utf-16")
    image = client.hypersurface(
        file=file,
        map=["u+v", "u-v"],
        coordinates=[x, y],
        line={"targets": [1, 2j]},
        name="1+1",
        seed=7,
    )
    assert str(image.polynomial()) == "x^2 + y^2 - 2"
    assert (image.resource["name"], image.resource["seed"]) == ("1+1", 7)
    assert client.variety(file=str(file)).membership([1, 1])
    file.write_text("R = QQ[u,v];\nI = ideal(u^2 + * v)\n")
    with pytest.raises(ProblemError, match="parse_error: line 2, column 17"):
        client.hypersurface(file=file)


def test_problems_keep_their_particulars(client):
    with pytest.raises(ProblemError, match="parse_error at /equations/1: line 1, column 3"):
        client.hypersurface(variables="x y", equations=["x", "y+*2"])
    with pytest.raises(ProblemError) as caught:
        client.hypersurface(variables="t", map=["t", "t^2", "t^3"])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.problem["image_dimension"]) == ("not_a_hypersurface", 1)


def test_the_example_finds_the_corners_of_a_cube(server):
    example = Path(__file__).parents[1] / "examples" / "poll_vertices.py"
    output = subprocess.check_output([sys.executable, example, server.url], text=True)
    assert "(3, 0, 0, 0, 3)" in output
    assert output.endswith("polling found 8 of 8 vertices\n")

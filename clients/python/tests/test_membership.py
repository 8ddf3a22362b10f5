import itertools

import pytest

from newton_oracle import Client

CORNERS = list(itertools.product([1, -1], repeat=3))
IS_MEMBER = [False, True, True, False, True, False, False, True]


@pytest.fixture(scope="module")
def curve(server):
    with Client(server.url) as client:
        equations = ["x*z+4*y*z-z^2+3*x-12*y+5*z", "x*y-4*y^2+y*z+x+2*y-z"]
        yield client.get_variety(client.variety(variables="x y z", equations=equations).id)


def test_half_the_corners_of_the_cube_are_members(curve):
    assert curve.dimension == 1
    assert [verdict.member for verdict in curve.memberships(CORNERS)] == IS_MEMBER


def test_projections_need_a_monomial_change(curve):
    plain = curve.membership([1, 1, 1], method="projections", monomial_change="none")
    assert plain
    assert [shadow["result"]["kind"] for shadow in plain.projections] == ["face"] * 3
    change = [[1, 1, 1], [0, 1, 0], [0, 0, 1]]
    assert not curve.membership([1, 1, 1], method="projections", monomial_change=change)


def test_an_undecided_verdict_is_neither_true_nor_false(curve):
    verdict = curve.membership([5, 2, 1], max_tracks=1, step_resolution=1.01)
    assert (verdict.member, verdict.reason) == (None, "max_tracks")
    with pytest.raises(ValueError, match="undecided"):
        bool(verdict)

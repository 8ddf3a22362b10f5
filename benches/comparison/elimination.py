"""From a system to its polynomial, against elimination by Gröbner bases."""

import statistics
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from comparison import programs
from comparison.rows import Check, Row, Setup, race, seeded

EXAMPLES = {
    "sextic": "the sextic",
    "discriminant": "the quintic's discriminant",
    "vision-tensor": "the vision tensor",
}
SEEDS = range(1, 4)
SINGULAR_LIMIT = 60

Polynomial = dict[tuple[int, ...], Fraction]


def _monic(terms: Any) -> Polynomial:
    polynomial = {tuple(exponent): Fraction(coefficient) for coefficient, exponent in terms}
    return {key: value / polynomial[max(polynomial)] for key, value in polynomial.items()}


def _singular_problem(system: Any) -> str:
    """A map becomes its graph. The hidden unknowns come first in the ring."""
    equations = list(system.get("equations", []))
    if "map" in system:
        hidden = system["variables"]
        coordinates = [f"image{index}" for index in range(len(system["map"]))]
        equations += [f"{y} - ({f})" for y, f in zip(coordinates, system["map"], strict=True)]
    else:
        hidden = system["eliminate"]
        coordinates = [name for name in system["variables"] if name not in hidden]
    lines = [
        f"ring everything = 0, ({', '.join(hidden + coordinates)}), dp",
        f"int hidden = {len(hidden)}",
        *(f"poly {name} = {expression}" for name, expression in system.get("definitions", [])),
        f"ideal equations = {', '.join(equations)}",
    ]
    return ";\n".join(lines) + ";\n"


def _compare(ours: Polynomial, output: Any) -> Check:
    agrees = _monic(output["terms"]) == ours
    return Check(agrees, "the peer agrees" if agrees else "the peer's polynomial differs")


def polynomials(setup: Setup) -> Iterator[Row]:
    for name, title in EXAMPLES.items():
        times, found = [], []
        with setup.connected() as connection:
            for seed in SEEDS:
                registering, made = connection.timed("/v1/hypersurfaces", seeded(name, seed))
                rest, done = connection.timed(f"/v1/hypersurfaces/{made['id']}/polynomial", {})
                times.append(registering + rest)
                found.append(_monic(done["result"]["terms"]))
        ours, rival = found[0], None
        is_stable = all(other == ours for other in found)
        check = Check(is_stable, f"{len(ours)} terms" if is_stable else "our seeds disagree")
        if setup.with_peers:
            problem = _singular_problem(seeded(name))
            rival = programs.singular().run(problem, partial(_compare, ours), SINGULAR_LIMIT)
        yield race(f"the polynomial of {title}", statistics.median(times), check, rival)

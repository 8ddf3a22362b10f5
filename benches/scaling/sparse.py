"""Random sparse polynomials, whose Newton polytopes are known by construction."""

import itertools
from random import Random

from known import Vector


def _exponent(random: Random, variables: int, degree: int) -> tuple[int, ...]:
    cuts = sorted(random.randint(0, degree) for _ in range(variables - 1))
    return tuple(high - low for low, high in itertools.pairwise([0, *cuts, degree]))


def random_support(random: Random, variables: int, degree: int, terms: int) -> list[Vector]:
    """Has a term of full degree, and the constant, so that no coordinate is a factor."""
    support = {(0,) * variables, _exponent(random, variables, degree)}
    while len(support) < terms:
        support.add(_exponent(random, variables, random.randint(1, degree)))
    return [*sorted(support)]


def registration(random: Random, support: list[Vector]) -> dict[str, object]:
    names = [f"x{index}" for index in range(len(support[0]))]

    def term(exponent: Vector) -> str:
        powers = [f"{name}^{power}" for name, power in zip(names, exponent, strict=True) if power]
        return "*".join([f"{random.choice('+-')}{random.randint(1, 9)}", *powers])

    equation = "".join(map(term, support)).removeprefix("+")
    return {"variables": names, "equations": [equation], "seed": 1}

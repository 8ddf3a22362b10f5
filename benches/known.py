"""Answers that are known without the server."""

import json
import operator
from collections.abc import Iterable, Sequence
from typing import Any

from harness import ROOT

Vector = Sequence[int]


def fixture(name: str) -> Any:
    return json.loads((ROOT / "tests" / "data" / f"{name}.json").read_text())


def sextic_support() -> list[Vector]:
    (sextic,) = (entry for entry in fixture("polynomials") if entry["name"] == "plane-sextic")
    return [exponent for _, exponent in sextic["terms"]]


def is_right(query: Any, support: Sequence[Vector]) -> bool:
    """Whether a query shows the face that its direction exposes on the hull of `support`."""
    direction = [int(entry) for entry in query["direction"]]
    heights = [sum(map(operator.mul, direction, exponent)) for exponent in support]
    top = max(heights)
    face = [exponent for exponent, height in zip(support, heights, strict=True) if height == top]
    result = query["result"]
    if len(face) == len(support):
        return bool(result["kind"] == "entire_polytope")
    kind = "vertex" if len(face) == 1 else "face"
    least = [min(column) for column in zip(*face, strict=True)]
    return (result["kind"], result["exponent"], result["support"]) == (kind, least, str(top))


def count_wrong(queries: Iterable[Any], support: Sequence[Vector], source: str) -> int:
    """An answer from another `source` counts too, because its time measures something else."""
    return sum(
        not is_right(query, support) or query["result"].get("source") != source for query in queries
    )


def count_wrong_luroth(queries: Iterable[Any]) -> int:
    exponents = {tuple(row["direction"]): row["exponent"] for row in fixture("luroth-queries")}
    return sum(
        query["result"]["exponent"] != exponents[tuple(map(int, query["direction"]))]
        for query in queries
    )

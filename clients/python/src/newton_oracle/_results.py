"""What the oracle answers, as immutable values."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from ._connection import Connection, Json

Point = tuple[int, ...]


def _point(entries: list[int] | None) -> Point | None:
    return None if entries is None else tuple(entries)


@dataclass(frozen=True)
class Animation:
    """The paths of a query as an SVG that animates itself. A notebook shows it."""

    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True)
class Answer:
    """The face that a direction exposes. The fields are those of the server's `result`."""

    direction: tuple[Fraction, ...]
    kind: Literal["vertex", "face", "entire_polytope", "undecided"]
    exponent: Point | None
    beta: Point | None
    support: Fraction | None
    vertex: Point | None
    source: Literal["tracked", "deduced"]
    reason: str | None
    id: str = field(repr=False)
    _connection: Connection = field(repr=False, compare=False)

    def summary(self) -> str:
        """How the answer came about, for a person to read."""
        return self._connection.send("GET", f"queries/{self.id}/summary").text

    def paths(self) -> Json:
        """The `targets`, `epsilon`, and the `paths` s(t) with their fates and samples."""
        return self._connection.get(f"queries/{self.id}/paths")

    def animation(self) -> Animation:
        return Animation(self._connection.send("GET", f"queries/{self.id}/animation.svg").text)


def read_answer(connection: Connection, query: Json) -> Answer:
    result = query["result"]
    return Answer(
        direction=tuple(map(Fraction, query["direction"])),
        kind=result["kind"],
        exponent=_point(result["exponent"]),
        beta=_point(result["beta"]),
        support=None if result["support"] is None else Fraction(result["support"]),
        vertex=_point(result.get("vertex")),
        source=result["source"],
        reason=result.get("reason"),
        id=query["id"],
        _connection=connection,
    )


@dataclass(frozen=True)
class Membership:
    """Whether a direction lies in a tropical variety. `member` is None if that is undecided."""

    direction: tuple[Fraction, ...]
    member: bool | None
    reason: str | None
    projections: list[Json] = field(repr=False, compare=False)
    id: str = field(repr=False)

    def __bool__(self) -> bool:
        if self.member is None:
            raise ValueError(f"membership is undecided ({self.reason}); look at `member` instead")
        return self.member


def read_membership(membership: Json) -> Membership:
    result = membership["result"]
    return Membership(
        direction=tuple(map(Fraction, membership["direction"])),
        member=result["member"],
        reason=result.get("reason"),
        projections=result.get("projections") or [],
        id=membership["id"],
    )


class Constraint(NamedTuple):
    """normal · x <= offset for a facet, and normal · x = offset for an equation."""

    normal: Point
    offset: int


@dataclass(frozen=True)
class Polytope:
    """Unless it is `complete`, the vertices and facets are those found so far."""

    complete: bool
    dimension: int
    vertices: tuple[Point, ...]
    facets: tuple[Constraint, ...]
    equations: tuple[Constraint, ...]
    lattice_point_count: int | None


def read_polytope(result: Json) -> Polytope:
    def constraints(rows: list[Json]) -> tuple[Constraint, ...]:
        return tuple(Constraint(tuple(row["normal"]), row["offset"]) for row in rows)

    return Polytope(
        complete=result["complete"],
        dimension=result["dimension"],
        vertices=tuple(map(tuple, result["vertices"])),
        facets=constraints(result["facets"]),
        equations=constraints(result["equations"]),
        lattice_point_count=result["lattice_point_count"],
    )


@dataclass(frozen=True)
class Polynomial:
    """`terms` maps exponents to coefficients: integers if it is `exact`, else complex numbers."""

    text: str
    exact: bool
    terms: dict[Point, int | complex] = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self.text

    def __call__(self, *values: Any) -> Any:
        """Evaluates it at numbers, or at the symbols of SymPy or Sage."""
        needed = len(next(iter(self.terms)))
        if len(values) != needed:
            raise TypeError(f"give {needed} values, one for each coordinate, not {len(values)}")
        return sum(
            coefficient * math.prod(map(pow, values, exponents))
            for exponents, coefficient in self.terms.items()
        )


def read_polynomial(result: Json) -> Polynomial:
    # By way of Decimal, because int() refuses a string of more than 4,300 digits.
    terms: dict[Point, int | complex] = {
        tuple(exponents): int(Decimal(coefficient)) if result["exact"] else complex(*coefficient)
        for coefficient, exponents in result["terms"]
    }
    return Polynomial(text=result["text"], exact=result["exact"], terms=terms)

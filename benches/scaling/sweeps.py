"""Time and the server's peak memory as one size grows. The server has one thread."""

import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

from harness import Connection, example, serving
from known import count_wrong, sextic_support

from scaling.sparse import random_support, registration

ONE_THREAD = ["--threads", "1"]
POLYNOMIALS = 2
DIRECTIONS = 16
FILLING_BATCH = 10_000
PROBES = 200
#: So wide that two random directions hardly ever share a ray.
SEXTIC_REACH = 10**6


@dataclass(frozen=True)
class Point:
    size: int
    seconds: dict[str, float]
    peak_mib: float
    checked: int
    wrong: int


@dataclass(frozen=True)
class Sweep:
    label: str
    sizes: list[int]
    measure: Callable[[Path, list[int]], Iterator[Point]]


def _directions(random: Random, count: int, length: int, reach: int) -> list[list[int]]:
    return [[random.randint(-reach, reach) for _ in range(length)] for _ in range(count)]


def _sparse(binary: Path, size: int, variables: int, degree: int, terms: int) -> Point:
    """The means over a few polynomials, each asked one batch."""
    random, registering, querying, wrong = Random(size), 0.0, 0.0, 0
    with serving(binary, *ONE_THREAD) as server:
        connection = Connection(server)
        for _ in range(POLYNOMIALS):
            support = random_support(random, variables, degree, terms)
            seconds, made = connection.timed("/v1/hypersurfaces", registration(random, support))
            registering += seconds
            request = {"directions": _directions(random, DIRECTIONS, variables, 20), "reuse": False}
            seconds, batch = connection.timed(f"/v1/hypersurfaces/{made['id']}/batches", request)
            querying += seconds
            wrong += (made["degree"] != degree) + count_wrong(batch["queries"], support, "tracked")
        queries = POLYNOMIALS * DIRECTIONS
        times = {"registering": registering / POLYNOMIALS, "a query": querying / queries}
        return Point(size, times, server.peak_mib(), POLYNOMIALS + queries, wrong)


def _by_degree(binary: Path, sizes: list[int]) -> Iterator[Point]:
    return (_sparse(binary, size, variables=2, degree=size, terms=10) for size in sizes)


def _by_variables(binary: Path, sizes: list[int]) -> Iterator[Point]:
    return (_sparse(binary, size, variables=size, degree=8, terms=2 * size) for size in sizes)


def _by_batch(binary: Path, sizes: list[int]) -> Iterator[Point]:
    for size in sizes:
        with serving(binary, *ONE_THREAD) as server:
            connection = Connection(server)
            path = connection.register(example("sextic") | {"seed": 1})
            request = {"directions": _directions(Random(1), size, 2, SEXTIC_REACH), "reuse": False}
            seconds, batch = connection.timed(f"{path}/batches", request)
            wrong = count_wrong(batch["queries"], sextic_support(), "tracked")
            times = {"the batch": seconds, "a query": seconds / size}
            yield Point(size, times, server.peak_mib(), size, wrong)


class _FillingSextic:
    """One hypersurface with a complete polytope, so that `reuse` decides an answer's source."""

    def __init__(self, connection: Connection) -> None:
        self.connection, self.random, self.support = connection, Random(1), sextic_support()
        self.path = connection.register(example("sextic") | {"seed": 1})
        connection.run(f"{self.path}/polytope", {})
        self.stored = self.wrong = 0

    def add(self, count: int, source: str) -> None:
        directions = _directions(self.random, count, 2, SEXTIC_REACH)
        request = {"directions": directions, "reuse": source == "deduced"}
        batch = self.connection.run(f"{self.path}/batches", request)
        self.wrong += count_wrong(batch["queries"], self.support, source)
        self.stored += count

    def fill(self, size: int) -> None:
        """Tracks one direction in ten, because tracking all would take many minutes."""
        while (count := min(FILLING_BATCH, size - self.stored)) >= 10:
            self.add(count // 10, "tracked")
            self.add(count - count // 10, "deduced")

    def probe(self, source: str) -> float:
        (direction,) = _directions(self.random, 1, 2, SEXTIC_REACH)
        request = {"direction": direction, "reuse": source == "deduced"}
        seconds, query = self.connection.timed(f"{self.path}/queries", request)
        self.wrong += count_wrong([query], self.support, source)
        self.stored += 1
        return seconds


def _by_stored(binary: Path, sizes: list[int]) -> Iterator[Point]:
    """A new server is asked in turn with the filled one, to tell growth from noise."""
    with serving(binary, *ONE_THREAD) as server:
        filled = _FillingSextic(Connection(server))
        for size in sizes:
            filled.fill(size)
            times: dict[str, float] = {}
            with serving(binary, *ONE_THREAD) as control:
                new = _FillingSextic(Connection(control))
                for source in "tracked", "deduced":
                    pairs = [(filled.probe(source), new.probe(source)) for _ in range(PROBES)]
                    on_filled, on_new = map(statistics.median, zip(*pairs, strict=True))
                    times |= {f"a {source} query": on_filled, f"{source}, new server": on_new}
            checked, wrong = filled.stored + new.stored, filled.wrong + new.wrong
            yield Point(size, times, server.peak_mib(), checked, wrong)


SWEEPS = {
    "degree": Sweep("degree", [8, 16, 32, 64, 125, 250, 500], _by_degree),
    "variables": Sweep("variables", [2, 4, 8, 15, 30, 60], _by_variables),
    "batch": Sweep("directions in a batch", [100, 1000, 10_000, 100_000], _by_batch),
    "stored": Sweep("stored queries", [1000, 10_000, 100_000, 300_000, 1_000_000], _by_stored),
}

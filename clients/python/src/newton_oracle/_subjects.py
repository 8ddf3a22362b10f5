"""Hypersurfaces and varieties on the server, and what can be asked of them."""

from collections.abc import Generator, Iterable, Sized
from contextlib import closing
from itertools import islice
from typing import Any, ClassVar

from tqdm.auto import tqdm

from . import _encode
from ._connection import Connection, Json
from ._results import (
    Answer,
    Membership,
    Polynomial,
    Polytope,
    read_answer,
    read_membership,
    read_polynomial,
    read_polytope,
)

Direction = Iterable[Any]

# Small enough to be fetched whole at every poll, large enough to keep the server's threads busy.
_BATCH_SIZE = 1000


class _Subject:
    _collection: ClassVar[str]

    def __init__(self, connection: Connection, resource: Json) -> None:
        self._connection = connection
        self._path = f"{self._collection}/{resource['id']}"
        self.resource = resource
        self.id: str = resource["id"]
        self.coordinates: tuple[str, ...] = tuple(resource["coordinates"])
        self.degree: int = resource["degree"]
        self.warnings: tuple[str, ...] = tuple(resource["warnings"])
        self.link = f"{connection.url}/#/{self._path}"

    def __repr__(self) -> str:
        space = ", ".join(self.coordinates)
        return f"<{type(self).__name__} of degree {self.degree} in ({space}), id {self.id}>"

    def delete(self) -> None:
        """Deletes it on the server, with all its answers."""
        self._connection.send("DELETE", self._path)

    def _run(self, route: str, collection: str, fields: Json) -> Json:
        started = self._connection.start(f"{self._path}/{route}", fields)
        return self._connection.finish(collection, started)

    def _ask(self, collection: str, direction: Direction, options: Json) -> Json:
        entries = _encode.direction(direction, self.coordinates)
        return self._run(collection, collection, {**options, "direction": entries})

    def _stream(
        self, directions: Iterable[Direction], progress: bool, options: Json
    ) -> Generator[Json, None, None]:
        total = len(directions) if isinstance(directions, Sized) else None
        pending = (_encode.direction(direction, self.coordinates) for direction in directions)
        with tqdm(total=total, unit=" directions", disable=not progress) as bar:
            while part := list(islice(pending, _BATCH_SIZE)):
                fields = {**options, "directions": part}
                batch = self._connection.start(f"{self._path}/batches", fields)
                given = 0
                with closing(self._connection.watch("batches", batch)) as states:
                    for state in states:
                        while given < len(part) and state["queries"][given]["result"]:
                            bar.update()
                            yield state["queries"][given]
                            given += 1


class Hypersurface(_Subject):
    """A registered hypersurface. `resource` has all that the server says about it."""

    _collection = "hypersurfaces"

    def query(self, direction: Direction, **options: Any) -> Answer:
        """Tells which face the direction exposes.

        The options are `break_ties`, `reuse`, `certainty`, `epsilon`, `min_tracks`, `max_tracks`
        and `step_resolution`.
        """
        return read_answer(self._connection, self._ask("queries", direction, options))

    def queries(
        self, directions: Iterable[Direction], *, progress: bool = False, **options: Any
    ) -> Generator[Answer, None, None]:
        """Yields the answers in order as they arrive. `directions` may be endless."""
        with closing(self._stream(directions, progress, options)) as stream:
            yield from (read_answer(self._connection, query) for query in stream)

    def polytope(self, **options: Any) -> Polytope:
        """Searches on from all that is known. Takes `max_seconds`, `max_queries`, `symmetries`."""
        return read_polytope(self._run("polytope", "polytopes", options)["result"])

    def polynomial(self) -> Polynomial:
        """Interpolates the equation."""
        return read_polynomial(self._run("polynomial", "polynomials", {})["result"])

    def witness_set(self) -> Json:
        """An export that any server takes as `Client.hypersurface(witness_set=...)`."""
        return self._connection.get(f"{self._path}/witness-set")


class Variety(_Subject):
    """A registered variety. `resource` has all that the server says about it."""

    _collection = "varieties"

    @property
    def dimension(self) -> int:
        return int(self.resource["dimension"])

    def membership(self, direction: Direction, **options: Any) -> Membership:
        """Tells whether the direction lies in the tropical variety.

        The options are `method`, `monomial_change` and those of tracking.
        """
        return read_membership(self._ask("memberships", direction, options))

    def memberships(
        self, directions: Iterable[Direction], *, progress: bool = False, **options: Any
    ) -> Generator[Membership, None, None]:
        """Yields the verdicts in order as they arrive. `directions` may be endless."""
        with closing(self._stream(directions, progress, options)) as stream:
            yield from map(read_membership, stream)

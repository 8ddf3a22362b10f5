"""The way in: a server's address, and registering systems there."""

import os
import uuid
from pathlib import Path
from typing import Any, Self

from . import _encode
from ._connection import Connection, Json
from ._subjects import Hypersurface, Variety

_DEFAULT_URL = "http://127.0.0.1:8080"


class Client:
    """A connection to a server.

    `url` and `token` default to the environment's NEWTON_ORACLE_SERVER and NEWTON_ORACLE_TOKEN.
    While the server is busy or restarting, a request is repeated for up to `retry_seconds`.
    """

    def __init__(
        self, url: str | None = None, token: str | None = None, *, retry_seconds: float = 60
    ) -> None:
        self._connection = Connection(
            url or os.environ.get("NEWTON_ORACLE_SERVER") or _DEFAULT_URL,
            token or os.environ.get("NEWTON_ORACLE_TOKEN"),
            retry_seconds,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def hypersurface(
        self, *, file: str | os.PathLike[str] | None = None, **fields: Any
    ) -> Hypersurface:
        """Registers a hypersurface, from `variables` and `equations` or from another tool's `file`.

        The other fields are the server's: `eliminate`, `map`, `coordinates`, `definitions`,
        `point`, `line`, `tracker`, `witness_set`, `name` and `seed`. Names and expressions may be
        strings, or objects of SymPy or Sage.
        """
        return Hypersurface(self._connection, self._register("hypersurfaces", file, fields))

    def variety(self, *, file: str | os.PathLike[str] | None = None, **fields: Any) -> Variety:
        """Registers a variety for tropical membership, as `hypersurface` does."""
        return Variety(self._connection, self._register("varieties", file, fields))

    def get_hypersurface(self, id: str) -> Hypersurface:
        """One that was registered earlier."""
        return Hypersurface(self._connection, self._find("hypersurfaces", id))

    def get_variety(self, id: str) -> Variety:
        """One that was registered earlier."""
        return Variety(self._connection, self._find("varieties", id))

    def _register(self, collection: str, file: str | os.PathLike[str] | None, fields: Json) -> Json:
        content = None if file is None else Path(file).read_bytes()
        started = self._connection.start(collection, _encode.system(fields), content)
        return self._connection.finish(collection, started)

    def _find(self, collection: str, id: str) -> Json:
        try:
            path = f"{collection}/{uuid.UUID(id)}"
        except ValueError:
            raise ValueError(f"{id!r} is not an id, which is a UUID") from None
        # The job may be someone else's, so an interruption leaves it running.
        return self._connection.finish(collection, self._connection.get(path), cancel=False)

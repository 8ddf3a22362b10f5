"""HTTP: retries, problems, and waiting for jobs."""

import time
import uuid
from collections.abc import Generator, Mapping
from contextlib import suppress
from typing import Any

import httpx

from . import _encode
from ._errors import OracleError, ProblemError

Json = dict[str, Any]

_TRANSIENT_STATUSES = {429, 502, 503, 504}
_LOOPBACK_HOSTS = {"localhost", "127.0.0.1", "::1"}
_FIRST_PAUSE_SECONDS = 0.1
_LONGEST_PAUSE_SECONDS = 5.0
# Short, because a job can be cancelled only once its id is known.
_POST_WAIT_SECONDS = 0.25
_POLL_WAIT_SECONDS = 1.0
# Replies have no time limit: an animation takes as long as its query did.
_TIMEOUT = httpx.Timeout(30.0, read=None)


def _failure(response: httpx.Response) -> OracleError:
    if "problem+json" in response.headers.get("Content-Type", ""):
        return ProblemError(response.json())
    return OracleError(
        f"{response.url} answered {response.status_code} {response.reason_phrase}; "
        "is that the address of a newton-oracle server?"
    )


class Connection:
    def __init__(self, url: str, token: str | None, retry_seconds: float) -> None:
        if not url.startswith(("http://", "https://")):
            raise ValueError(f"the server's address {url!r} must start with http:// or https://")
        self.url = url.rstrip("/")
        self._retry_seconds = float(retry_seconds)
        self._has_connected = False
        self._http = httpx.Client(
            base_url=f"{self.url}/v1/",
            headers={"Authorization": f"Bearer {token.strip()}"} if token else {},
            timeout=_TIMEOUT,
            # A proxy named in the environment cannot reach this machine's loopback.
            trust_env=httpx.URL(url).host not in _LOOPBACK_HOSTS,
        )

    def close(self) -> None:
        self._http.close()

    def send(self, method: str, path: str, **parts: Any) -> httpx.Response:
        """Retries while the server is busy or restarting, but not if it was never there."""
        deadline = None
        pause = _FIRST_PAUSE_SECONDS
        while True:
            try:
                response = self._http.request(method, path, **parts)
            except httpx.TransportError as cause:
                failure = OracleError(f"cannot reach newton-oracle at {self.url}: {cause}")
                if not self._has_connected:
                    raise failure from None
            else:
                self._has_connected = True
                if response.is_success:
                    return response
                failure = _failure(response)
                if response.status_code not in _TRANSIENT_STATUSES:
                    raise failure
                with suppress(ValueError):
                    pause = float(response.headers.get("Retry-After", pause))
            deadline = deadline or time.monotonic() + self._retry_seconds
            if time.monotonic() + pause > deadline:
                raise failure
            time.sleep(pause)
            pause = min(2 * pause + _FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS)

    def get(self, path: str, **parameters: float) -> Json:
        resource: Json = self.send("GET", path, params=parameters).json()
        return resource

    def start(self, path: str, fields: Mapping[str, Any], file: bytes | None = None) -> Json:
        """Posts a job. Beside a file, the fields go in the query string."""
        parameters: dict[str, Any] = {"wait": _POST_WAIT_SECONDS}
        if file is not None:
            for name, value in fields.items():
                parameters[name] = value if isinstance(value, str) else _encode.dumps(value)
        headers = {
            "Content-Type": "application/json" if file is None else "application/octet-stream",
            # With this key, a retry cannot start a second job.
            "Idempotency-Key": str(uuid.uuid4()),
        }
        content = _encode.dumps(fields) if file is None else file
        reply = self.send("POST", path, params=parameters, headers=headers, content=content)
        resource: Json = reply.json()
        return resource

    def watch(
        self, collection: str, resource: Json, *, cancel: bool = True
    ) -> Generator[Json, None, None]:
        """Yields the states of a resource until it is done. Leaving early cancels its job."""
        try:
            while resource["status"] in ("queued", "running"):
                yield resource
                resource = self.get(f"{collection}/{resource['id']}", wait=_POLL_WAIT_SECONDS)
        except (KeyboardInterrupt, GeneratorExit):
            if cancel:
                # One try only: whoever interrupts does not want to wait for a restart.
                with suppress(httpx.TransportError, RuntimeError):
                    self._http.post(f"jobs/{resource['id']}/cancel", timeout=_LONGEST_PAUSE_SECONDS)
            raise
        if resource["status"] == "failed":
            raise ProblemError(resource["error"])
        if resource["status"] == "cancelled":
            raise OracleError(f"the job {resource['id']} was cancelled")
        yield resource

    def finish(self, collection: str, resource: Json, *, cancel: bool = True) -> Json:
        for state in self.watch(collection, resource, cancel=cancel):
            resource = state
        return resource

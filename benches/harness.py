"""Processes and requests for the benchmarks that watch a server from outside. Linux only."""

import http.client
import json
import os
import re
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"


@dataclass
class Process:
    pid: int
    port: int

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def resident_mib(self) -> float:
        pages = int(Path(f"/proc/{self.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 2**20

    def peak_mib(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 2**10


@contextmanager
def running(command: list[str], ready: str) -> Iterator[Process]:
    """Runs in an empty folder. `ready` matches a line of its log, with any port as a group."""
    with TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        child = subprocess.Popen(command, cwd=folder, stderr=log)
        try:
            while not (line := re.search(ready, text := Path(log.name).read_text())):
                if child.poll() is not None:
                    raise RuntimeError(f"{command[0]} did not start: {text}")
                time.sleep(0.05)
            yield Process(child.pid, int(line[1]) if line.groups() else 0)
        finally:
            child.terminate()
            child.wait()


@contextmanager
def serving(binary: Path, *flags: str) -> Iterator[Process]:
    command = [str(binary.resolve()), "serve", "--listen", "127.0.0.1:0", *flags]
    with running(command, r"listening on http://[\d.]+:(\d+)\s") as server:
        yield server


def example(name: str) -> dict[str, Any]:
    return dict(json.loads((EXAMPLES / f"{name}.json").read_text()))


class Connection:
    def __init__(self, server: Process) -> None:
        self.http = http.client.HTTPConnection("127.0.0.1", server.port)

    def send(self, method: str, path: str, body: object = None, refused: bool = False) -> bytes:
        return self._exchange(method, path, body, refused)[1]

    def _exchange(self, method: str, path: str, body: object, refused: bool) -> tuple[float, bytes]:
        data = None if body is None else json.dumps(body).encode()
        start = time.perf_counter()
        self.http.request(method, path, data, {"Content-Type": "application/json"})
        reply = self.http.getresponse()
        content = reply.read()
        seconds = time.perf_counter() - start
        if reply.status // 100 != (4 if refused else 2):
            raise RuntimeError(f"{method} {path} gave {reply.status}: {content[:500]!r}")
        return seconds, content

    def get(self, path: str) -> Any:
        return json.loads(self.send("GET", path))

    def timed(self, path: str, body: object) -> tuple[float, Any]:
        """Posts a job. Gives the seconds until the reply's last byte, and the finished resource."""
        seconds, content = self._exchange("POST", f"{path}?wait=250", body, refused=False)
        resource = json.loads(content)
        if resource["status"] != "done":
            raise RuntimeError(f"the job at {path} is {resource['status']}")
        return seconds, resource

    def run(self, path: str, body: object) -> Any:
        """Posts a job, and returns its finished resource."""
        return self.timed(path, body)[1]

    def register(self, request: object, collection: str = "hypersurfaces") -> str:
        return f"/v1/{collection}/{self.run(f'/v1/{collection}', request)['id']}"

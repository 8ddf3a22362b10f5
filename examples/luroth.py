#!/usr/bin/env python3
"""Search for the vertices of the Newton polytope of the Lüroth invariant, up to S3.

It starts a server of its own. The answers stay in the database, so a second run goes on.
"""

import argparse
import json
import re
import subprocess
import sys
import threading
import time
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def start_server(args: argparse.Namespace) -> tuple[subprocess.Popen[str], str]:
    """The process and its URL. Its log goes on to stderr."""
    program = (
        [args.binary]
        if args.binary
        else ["cargo", "run", "--release", "--manifest-path", str(HERE.parent / "Cargo.toml"), "--"]
    )
    flags = ["serve", "--listen", "127.0.0.1:0", "--database", args.database]
    server = subprocess.Popen(program + flags, stderr=subprocess.PIPE, text=True)
    assert server.stderr
    for line in server.stderr:
        sys.stderr.write(line)
        if address := re.search(r"listening on (http://\S+)", line):
            threading.Thread(
                target=sys.stderr.writelines, args=[server.stderr], daemon=True
            ).start()
            return server, address[1]
    sys.exit("the server did not start")


def call(url: str, body: object = None, **headers: str) -> Any:
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, {"Content-Type": "application/json", **headers})
    try:
        with OPENER.open(request) as reply:
            return json.load(reply)
    except urllib.error.HTTPError as refusal:
        sys.exit(json.load(refusal)["detail"])


def finish(url: str, resource: Any) -> Any:
    """Waits for a job, showing a search's progress, and returns its resource."""
    start = time.monotonic()
    while (job := call(f"{url}/v1/jobs/{resource['id']}?wait=10"))["status"] in (
        "queued",
        "running",
    ):
        if search := job.get("search"):
            counts = (
                "{vertices} vertices in {vertex_orbits} orbits, "
                "{closed_orbits} closed, {queries} queries"
            )
            print(f"{time.monotonic() - start:6.0f} s: {counts.format(**search)}", flush=True)
    if job["status"] != "done":
        sys.exit(job.get("error", {}).get("detail", job["status"]))
    return call(url + job["resource"])


def symmetries(coordinates: list[str]) -> list[list[int]]:
    """A swap and a rotation of x, y, z, acting on the coefficients q_ijk of x^i y^j z^k."""
    moves = ["q{1}{0}{2}", "q{1}{2}{0}"]
    return [[coordinates.index(move.format(*name[1:])) for name in coordinates] for move in moves]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("max_seconds", type=float, nargs="?", default=60)
    parser.add_argument("--database", default="luroth.db")
    parser.add_argument(
        "--output", default="luroth-polytope.json", help="where the result is written"
    )
    parser.add_argument("--binary", help="a built newton-oracle; by default cargo builds one")
    args = parser.parse_args()

    request = json.loads((HERE / "luroth.json").read_text()) | {"seed": 1}
    server, url = start_server(args)
    try:
        # The key makes a second run find the same hypersurface.
        registered = finish(
            url, call(f"{url}/v1/hypersurfaces?wait=0", request, **{"Idempotency-Key": "luroth"})
        )
        asked = {"max_seconds": args.max_seconds, "symmetries": symmetries(request["coordinates"])}
        found = finish(
            url, call(f"{url}/v1/hypersurfaces/{registered['id']}/polytope?wait=0", asked)
        )
    finally:
        server.terminate()
        server.wait()

    result = found["result"]
    Path(args.output).write_text(json.dumps(result))
    print(f"degree {registered['degree']}, dimension {result['dimension']}")
    print(f"{len(result['vertices'])} vertices in {len(result['vertex_orbits'])} orbits")
    print(f"{len(result['facets'])} facets in {len(result['facet_orbits'])} orbits")
    print(f"{found['search']['queries']} queries; ended by: {result['ending']}")
    print(f"written to {args.output}")


if __name__ == "__main__":
    main()

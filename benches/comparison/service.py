"""The server against itself: its request rate, its use of two threads, and its fairness."""

import json
import random
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from harness import Connection, Process, serving
from install import debian
from known import count_wrong, count_wrong_luroth, fixture, sextic_support
from report import duration, figure

from comparison.rows import Check, Rival, Row, Setup, race, seeded
from comparison.sextic import DIRECTION, nearby_directions

CONNECTIONS = 64
LOAD_SECONDS = 5
SEXTIC_BATCH = 30_000
LUROTH_BATCH = 40
#: The best of these counts, because a shared machine disturbs single runs by more than the margin.
SCALING_RUNS = 3
PROBES = 500
PROBE_PERIOD = 0.02
LATENCY_ALLOWED = 0.05


def _load(server: Process, path: str, *script_arguments: str) -> Any:
    debian("wrk")
    script = Path(__file__).with_name("requests.lua")
    options = ["-t1", f"-c{CONNECTIONS}", f"-d{LOAD_SECONDS}s", "--timeout=30s", f"-s{script}"]
    command = ["wrk", *options, f"http://127.0.0.1:{server.port}{path}", *script_arguments]
    return json.loads(subprocess.check_output(command).splitlines()[-1])


def _stored_queries(connection: Connection, path: str) -> Iterator[Any]:
    page = connection.get(f"{path}/queries?limit=1000")
    yield from page["items"]
    while page["next"] is not None:
        page = connection.get(f"{path}/queries?limit=1000&after={page['next']}")
        yield from page["items"]


def deduced(setup: Setup) -> Iterator[Row]:
    no_rate_limit = ["--max-requests-per-second", "1000000"]
    with serving(setup.binary, "--threads", "2", *no_rate_limit) as server:
        connection = Connection(server)
        path = connection.register(seeded("sextic"))
        connection.run(f"{path}/polytope", {})
        searched = {query["id"] for query in _stored_queries(connection, path)}
        health, posts = _load(server, "/healthz"), _load(server, f"{path}/queries", "directions")
        stored = [
            query
            for query in _stored_queries(connection, path)
            if query["id"] not in searched and query["status"] == "done"
        ]
    check = Check.of_ours(count_wrong(stored, sextic_support(), "deduced"), len(stored))
    if errors := health["errors"] + posts["errors"]:
        check += Check(False, f"{errors:,} requests failed")
    if len(stored) < posts["replies"]:
        check += Check(False, f"there were {posts['replies']:,} replies")
    ours, theirs = (load["replies"] / load["seconds"] for load in [posts, health])
    yield Row(
        f"deduced queries from {CONNECTIONS} connections, on two threads",
        f"{figure(ours)} a second",
        check,
        peer="our `/healthz`",
        theirs=f"{figure(theirs)} a second",
        ratio=figure(ours / theirs),
        target="0.1",
        is_met=ours >= 0.1 * theirs,
    )


def two_threads(setup: Setup) -> Iterator[Row]:
    wrong_sextic = partial(count_wrong, support=sextic_support(), source="tracked")
    yield _scaling(setup, "sextic", "sextic", nearby_directions(SEXTIC_BATCH), wrong_sextic)
    directions = [known["direction"] for known in fixture("luroth-queries")[:LUROTH_BATCH]]
    yield _scaling(setup, "luroth", "Lüroth", directions, count_wrong_luroth)


def _scaling(
    setup: Setup, name: str, title: str, directions: list[Any], wrong: Callable[[Any], int]
) -> Row:
    def measure(threads: int) -> tuple[float, int]:
        with setup.connected(threads) as connection:
            path = connection.register(seeded(name))
            request = {"directions": directions, "reuse": False}
            seconds, answered = connection.timed(f"{path}/batches", request)
        return seconds, wrong(answered["queries"])

    work = f"a batch of {len(directions):,} {title} queries on two threads"
    runs = [measure(threads) for _ in range(SCALING_RUNS) for threads in (2, 1)]
    on_two, on_one = (min(seconds for seconds, _ in runs[first::2]) for first in (0, 1))
    check = Check.of_ours(sum(count for _, count in runs), len(runs) * len(directions))
    return race(work, on_two, check, Rival("ours on one thread", on_one, Check(True, "")), 1.8)


def _probe(server: Process, path: str) -> list[tuple[float, Any]]:
    """Times each query from when it was due, so that a stall counts for all that it delays."""
    idle: SimpleQueue[Connection] = SimpleQueue()
    for _ in range(CONNECTIONS):
        idle.put(Connection(server))

    def ask(due: float) -> tuple[float, Any]:
        connection = idle.get()
        try:
            query = connection.run(f"{path}/queries", {"direction": DIRECTION, "reuse": False})
        finally:
            idle.put(connection)
        return time.perf_counter() - due, query

    start, asked = time.perf_counter(), []
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        for due in (start + index * PROBE_PERIOD for index in range(PROBES)):
            time.sleep(max(0, due - time.perf_counter()))
            asked.append(pool.submit(ask, due))
    return [future.result() for future in asked]


def latency(setup: Setup) -> Iterator[Row]:
    directions = [known["direction"] for known in fixture("luroth-queries")] * 20
    random.Random(1).shuffle(directions)
    with serving(setup.binary, "--threads", "2") as server:
        connection = Connection(server)
        sextic, luroth = (connection.register(seeded(name)) for name in ["sextic", "luroth"])
        request = {"directions": directions, "reuse": False}
        batch = json.loads(connection.send("POST", f"{luroth}/batches?wait=1", request))
        times, answered = zip(*_probe(server, sextic), strict=True)
        # The first connection may have idled past the server's timeout.
        connection = Connection(server)
        status = connection.get(f"/v1/jobs/{batch['id']}")["status"]
        connection.send("POST", f"/v1/jobs/{batch['id']}/cancel")
    check = Check.of_ours(count_wrong(answered, sextic_support(), "tracked"), PROBES)
    if status != "running":
        check += Check(False, f"the batch was {status} before the last of them")
    percentile = statistics.quantiles(times, n=100, method="inclusive")[98]
    yield Row(
        "a sextic query while a Lüroth batch fills two threads, 99th percentile",
        f"{duration(percentile)} (median {duration(statistics.median(times))})",
        check,
        target=f"under {duration(LATENCY_ALLOWED)}",
        is_met=percentile < LATENCY_ALLOWED,
    )

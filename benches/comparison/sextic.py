"""Tracked queries of the plane sextic, against three path trackers."""

import itertools
import math
import random
import statistics
from collections.abc import Iterator
from typing import Any

from harness import Connection
from known import count_wrong, sextic_support

from comparison import programs
from comparison.homotopy import Homotopy
from comparison.rows import Check, Rival, Row, Setup, race, seeded

BATCH = 10_000
BATCHES = 3
DIRECTION = [3, 2]
PEERS_END_T = 1e4
PEERS_REPEATS = 101
TARGET = 20


def nearby_directions(count: int) -> list[tuple[int, int]]:
    """On distinct rays, and each entry within a tenth of that of 1000 * DIRECTION."""
    box = itertools.product(*(range(900 * entry, 1100 * entry) for entry in DIRECTION))
    return random.Random(1).sample([(p, q) for p, q in box if math.gcd(p, q) == 1], count)


def batch(setup: Setup) -> Iterator[Row]:
    directions, times, wrong = nearby_directions(BATCH * BATCHES), [], 0
    with setup.connected() as connection:
        path = connection.register(seeded("sextic"))
        for first in range(BATCHES):
            request = {"directions": directions[first::BATCHES], "reuse": False}
            seconds, answered = connection.timed(f"{path}/batches", request)
            times.append(seconds / BATCH)
            wrong += count_wrong(answered["queries"], sextic_support(), "tracked")
        rivals = _rivals(connection, path) if setup.with_peers else []
    work = f"a sextic query near (3, 2), in a batch of {BATCH:,}"
    check = Check.of_ours(wrong, len(directions))
    if not rivals:
        yield race(work, statistics.median(times), check, None, TARGET)
    for rival, target in rivals:
        yield race(work, statistics.median(times), check, rival, target)
        work = "the same"


def _rivals(connection: Connection, path: str) -> list[tuple[Rival, int]]:
    """The peers follow DIRECTION itself, because two of them need a polynomial homotopy."""
    query = connection.run(f"{path}/queries", {"direction": DIRECTION, "reuse": False})
    beta, radius = query["result"]["beta"], query["summary"]["epsilon"]
    witness_set = connection.get(f"{path}/witness-set")
    log_t = [math.log(PEERS_END_T)] * sum(beta)
    homotopy = Homotopy.from_witness_set(seeded("sextic"), witness_set, DIRECTION, log_t)

    def judge(output: Any) -> Check:
        ends = [complex(*end) for end in output["ends"] if end]
        counts = [sum(abs(end - target) < radius for end in ends) for target in homotopy.targets]
        if len(ends) == len(log_t) and counts == query["result"]["exponent"]:
            return Check(True, "the peer agrees")
        return Check(False, f"the peer ends {len(ends)} paths, with {counts} at the targets")

    plain = homotopy.macaulay2(repeats=PEERS_REPEATS, timePower=1, correctorTolerance=1e-6)
    tuned = homotopy.macaulay2(repeats=PEERS_REPEATS, timePower=4, correctorTolerance=1e-4)
    problem = homotopy.json(repeats=PEERS_REPEATS)
    return [
        (programs.macaulay2("track.m2", "`trackHomotopy`").run(plain, judge), TARGET),
        (programs.macaulay2("track.m2", "`trackHomotopy`, tuned").run(tuned, judge), TARGET),
        (programs.phcpack().run(problem, judge), 0),
        (programs.bertini("double").run(problem, judge), 0),
    ]

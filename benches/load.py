#!/usr/bin/env python3
"""Mixed load on a server of its own, with the server's resident memory for each minute."""

import argparse
import json
import random
import statistics
import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from pathlib import Path

from harness import Connection, Process, example, serving


class Client:
    """One kind of user. The sextic and the curve are shared, and their answers pile up."""

    def __init__(self, server: Process, sextic: str, curve: str, seed: int) -> None:
        self.server, self.sextic, self.curve = server, sextic, curve
        self.connection = Connection(server)
        self.random = random.Random(seed)

    def direction(self, length: int, reach: int = 1000) -> list[int]:
        return [self.random.randint(-reach, reach) for _ in range(length)]

    def poll(self) -> None:
        request = {"direction": self.direction(2), "reuse": self.random.random() < 0.5}
        query = self.connection.run(f"{self.sextic}/queries", request)
        part = self.random.choice(["", "", "/summary", "/paths", "/animation.svg"])
        self.connection.send("GET", f"/v1/queries/{query['id']}{part}")

    def batch(self) -> None:
        request = {"directions": [self.direction(2) for _ in range(200)], "reuse": False}
        batch = self.connection.run(f"{self.sextic}/batches", request)
        self.connection.send("GET", f"/v1/jobs/{batch['id']}/events")
        started = self.connection.send("POST", f"{self.sextic}/batches?wait=0", request)
        self.connection.send("POST", f"/v1/jobs/{json.loads(started)['id']}/cancel")

    def member(self) -> None:
        method = self.random.choice(["degeneration", "projections"])
        request = {"direction": self.direction(3, 2), "method": method}
        self.connection.run(f"{self.curve}/memberships", request)

    def whole_life(self) -> None:
        name = self.random.choice(["sextic", "discriminant", "resultant"])
        path = self.connection.register(example(name))
        self.connection.run(f"{path}/polynomial", {})
        document = json.loads(self.connection.send("GET", f"{path}/witness-set"))
        for made in path, self.connection.register({"witness_set": document}):
            self.connection.send("DELETE", made)

    def stranger(self) -> None:
        connection = Connection(self.server)
        bad = self.random.choice(["9^9^9^9", "x+*y", "(" * 1000])
        request = {"variables": ["x", "y"], "equations": [bad]}
        connection.send("POST", "/v1/hypersurfaces", request, refused=True)
        connection.send("GET", f"/v1/{self.random.random()}", refused=True)
        for path in "/metrics", "/readyz", "/", f"{self.sextic}/queries":
            connection.send("GET", path)
        connection.http.close()


#: Each kind of work, with the seconds from one start to the next.
USERS: list[tuple[Callable[[Client], None], float]] = [
    (Client.poll, 0.04),
    (Client.poll, 0.04),
    (Client.batch, 2),
    (Client.member, 0.2),
    (Client.whole_life, 4),
    (Client.stranger, 0.5),
]


def repeat(work: Callable[[Client], None], client: Client, period: float, end: float) -> int:
    rounds = 0
    while (start := time.monotonic()) < end:
        work(client)
        rounds += 1
        time.sleep(max(0, start + period - time.monotonic()))
    return rounds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--minutes", type=int, default=20)
    args = parser.parse_args()
    with serving(args.binary) as server, ThreadPoolExecutor(len(USERS)) as pool:
        first = Connection(server)
        shared = (
            first.register(example("sextic")),
            first.register(example("cube-curve-i"), "varieties"),
        )
        end = time.monotonic() + 60 * args.minutes
        users = [
            pool.submit(repeat, work, Client(server, *shared, seed), period, end)
            for seed, (work, period) in enumerate(USERS)
        ]
        for minute in range(1, args.minutes + 1):
            samples = []
            for _ in range(60):
                for ended in wait(users, 1, FIRST_EXCEPTION).done:
                    ended.result()
                samples.append(server.resident_mib())
            usual = statistics.median(samples)
            print(f"minute {minute}: median {usual:.1f} MiB, most {max(samples):.1f}", flush=True)
        for (work, _), user in zip(USERS, users, strict=True):
            print(f"{work.__name__}: {user.result()} rounds")


if __name__ == "__main__":
    main()

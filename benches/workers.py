#!/usr/bin/env python3
"""What a slice costs the server and the broker, against what it costs the worker.

It starts nats-server, a server that tracks nothing, and a worker with one thread. The last column
is how many such workers one core keeps busy, if it runs both the server and the broker.
"""

import argparse
import random
import re
from collections.abc import Callable
from pathlib import Path

from harness import Connection, example, running, serving

BROKER = ["nats-server", "-js", "-sd", ".", "-a", "127.0.0.1", "-p", "-1"]
BROKER_READY = r"(?s)client connections on [\d.]+:(\d+).*Server is ready"


def slices(connection: Connection) -> int:
    metrics = connection.send("GET", "/metrics").decode()
    return int(re.findall(r"remote_slices_total (\d+)", metrics)[0])


def cases(connection: Connection) -> dict[str, Callable[[], object]]:
    draw = random.Random(1).randint
    sextic, luroth = (connection.register(example(name)) for name in ["sextic", "luroth"])

    def batch(path: str, count: int, length: int, reach: int) -> object:
        directions = [[draw(-reach, reach) for _ in range(length)] for _ in range(count)]
        return connection.run(f"{path}/batches", {"directions": directions, "reuse": False})

    single = {"direction": [3, 2], "reuse": False}
    return {
        "single sextic queries": lambda: [
            connection.run(f"{sextic}/queries", single) for _ in range(2000)
        ],
        "a batch of 30,000 sextic queries": lambda: batch(sextic, 30_000, 2, 1000),
        "a batch of 100 Lüroth queries": lambda: batch(luroth, 100, 15, 5),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    binary = parser.parse_args().binary
    with running(BROKER, BROKER_READY) as broker:
        nats = ["--nats", f"nats://127.0.0.1:{broker.port}"]
        working = [str(binary.resolve()), "worker", "--threads", "1", *nats]
        with (
            serving(binary, "--threads", "0", *nats) as server,
            running(working, "waiting for slices") as worker,
        ):
            connection, processes = Connection(server), [server, broker, worker]
            print("| work | server | broker | worker | worker threads |\n" + "| --- " * 5 + "|")
            for name, work in cases(connection).items():
                earlier, before = slices(connection), [p.cpu_seconds() for p in processes]
                work()
                spent = [p.cpu_seconds() - then for p, then in zip(processes, before, strict=True)]
                count = slices(connection) - earlier
                each = " | ".join(f"{1000 * seconds / count:.3g} ms" for seconds in spent)
                print(f"| {name} | {each} | {spent[2] / (spent[0] + spent[1]):.2g} |")


if __name__ == "__main__":
    main()

"""Finds the vertices of a Newton polytope by asking random directions.

    python poll_vertices.py [SERVER_URL]

Polling cannot tell when it has them all, so the exact search checks it at the end.
"""

import random
import sys
from collections.abc import Iterator

from newton_oracle import Client, Hypersurface

PATIENCE = 300


def random_directions(length: int) -> Iterator[list[int]]:
    generator = random.Random(1)
    while True:
        yield [generator.randint(-9, 9) for _ in range(length)]


def poll_vertices(hypersurface: Hypersurface) -> set[tuple[int, ...]]:
    """Stops once PATIENCE directions in a row have shown nothing new."""
    vertices: set[tuple[int, ...]] = set()
    last_news = 0
    directions = random_directions(len(hypersurface.coordinates))
    for count, answer in enumerate(hypersurface.queries(directions, break_ties=True)):
        if answer.vertex is not None and answer.vertex not in vertices:
            vertices.add(answer.vertex)
            last_news = count
            print(answer.vertex)
        if count - last_news >= PATIENCE:
            break
    return vertices


def main() -> None:
    with Client(sys.argv[1] if len(sys.argv) > 1 else None) as client:
        discriminant = client.hypersurface(
            name="quartic discriminant",
            variables="a b c d e x",
            equations=["a*x^4 + b*x^3 + c*x^2 + d*x + e", "4*a*x^3 + 3*b*x^2 + 2*c*x + d"],
            eliminate="x",
        )
        found = poll_vertices(discriminant)
        print(f"polling found {len(found)} of {len(discriminant.polytope().vertices)} vertices")


if __name__ == "__main__":
    main()

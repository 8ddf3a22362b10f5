#!/usr/bin/env python3
"""Times the server and other programs on the same problems, and checks that they agree.

It needs Debian, and root if a package is missing. It prints a Markdown table, and exits with 1 if
a check fails. A missed target only shows in the table.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from comparison import elimination, luroth, service, sextic
from comparison.rows import COLUMNS, Row, Setup
from report import hardware, table_head

ROWS: dict[str, Callable[[Setup], Iterator[Row]]] = {
    "sextic": sextic.batch,
    "register": luroth.registering,
    "luroth": luroth.queries,
    "precision": luroth.high_precision,
    "deduced": service.deduced,
    "threads": service.two_threads,
    "latency": service.latency,
    "elimination": elimination.polynomials,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument(
        "--only",
        nargs="+",
        choices=ROWS,
        metavar="ROW",
        help=f"measure these, without the peers: {', '.join(ROWS)}",
    )
    parser.add_argument("--peers", action="store_true", help="run the peers despite --only")
    args = parser.parse_args()
    setup = Setup(args.binary, with_peers=args.peers or not args.only)
    print(f"{hardware()} One thread unless stated.\n\n{table_head(COLUMNS)}", flush=True)
    has_failed = False
    for name in args.only or ROWS:
        for row in ROWS[name](setup):
            print(row.markdown(), flush=True)
            has_failed |= not row.check.passed
    sys.exit(has_failed)


if __name__ == "__main__":
    main()

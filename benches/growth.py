#!/usr/bin/env python3
"""Time and peak memory against the degree, the variables, a batch's size and the stored queries.

It prints a Markdown table, draws a plot, and exits with 1 if an answer is wrong.
"""

import argparse
import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

from harness import ROOT
from install import python_with
from report import duration, figure, hardware, table_head, table_line
from scaling.sweeps import SWEEPS, Point

MATPLOTLIB = "matplotlib==3.11.2"


def measure(binary: Path, name: str) -> list[Point]:
    sweep, points = SWEEPS[name], list[Point]()
    for point in sweep.measure(binary, sweep.sizes):
        if not points:
            print("\n" + table_head([sweep.label, *point.seconds, "peak memory", "answers"]))
        points.append(point)
        answers = f"**{point.wrong:,} WRONG**" if point.wrong else f"{point.checked:,} right"
        times, memory = map(duration, point.seconds.values()), f"{figure(point.peak_mib)} MiB"
        print(table_line([f"{point.size:,}", *times, memory, answers]), flush=True)
    return points


def plot(measured: dict[str, list[Point]], path: Path) -> None:
    labelled = {SWEEPS[name].label: points for name, points in measured.items()}
    command = [python_with(MATPLOTLIB), Path(__file__).parent / "scaling" / "plot.py", path]
    subprocess.run(command, input=json.dumps(labelled, default=asdict), text=True, check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--only", nargs="+", choices=SWEEPS)
    parser.add_argument("--plot", type=Path, help="docs/growth.svg by default; none with --only")
    args = parser.parse_args()
    print(f"{hardware()} One thread.")
    measured = {name: measure(args.binary, name) for name in args.only or SWEEPS}
    if args.plot or not args.only:
        plot(measured, args.plot or ROOT / "docs" / "growth.svg")
    sys.exit(any(point.wrong for points in measured.values() for point in points))


if __name__ == "__main__":
    main()

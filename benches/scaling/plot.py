"""Draws the points on standard input, by the label of their sweep, into the file given."""

import json
import sys
from typing import Any

import matplotlib
from matplotlib import ticker
from matplotlib.figure import Figure

STYLE = {
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9,
    "grid.color": "0.9",
    "lines.marker": "o",
    "lines.markersize": 4,
    "svg.fonttype": "none",
    # Without a salt, the identifiers in the file differ from run to run.
    "svg.hashsalt": "growth",
}


def draw_sweep(time_axes: Any, memory_axes: Any, label: str, points: list[Any]) -> None:
    sizes = [point["size"] for point in points]
    for name in points[0]["seconds"]:
        times, style = [point["seconds"][name] for point in points], {}
        if name.endswith("new server"):
            # A control follows its series, and takes its colour.
            style = {"color": time_axes.lines[-1].get_color(), "linestyle": "--", "marker": ""}
        time_axes.loglog(sizes, times, label=name, **style)
    first = max(points[0]["seconds"].values())
    proportional = [first * size / sizes[0] for size in sizes]
    time_axes.loglog(sizes, proportional, ":", color="0.5", marker="", label="in proportion")
    time_axes.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False)
    memory_axes.loglog(sizes, [point["peak_mib"] for point in points], color="0.25")
    memory_axes.set_xlabel(label)
    is_wide = sizes[-1] > 100 * sizes[0]
    label_plainly(memory_axes.xaxis, [1] if is_wide else [1, 2, 5])
    label_plainly(memory_axes.yaxis, [1, 2, 5])


def label_plainly(axis: Any, multiples: list[int]) -> None:
    axis.set_major_locator(ticker.LogLocator(subs=multiples))
    axis.set_major_formatter(ticker.EngFormatter(sep=""))
    axis.set_minor_formatter(ticker.NullFormatter())


def main() -> None:
    sweeps = json.load(sys.stdin)
    matplotlib.rcParams.update(STYLE)
    figure = Figure(figsize=(0.5 + 2.6 * len(sweeps), 5.5), layout="constrained")
    times, memories = figure.subplots(
        2, len(sweeps), sharex="col", sharey="row", squeeze=False, height_ratios=[3, 2]
    )
    for time_axes, memory_axes, sweep in zip(times, memories, sweeps.items(), strict=True):
        draw_sweep(time_axes, memory_axes, *sweep)
    times[0].set_ylabel("seconds")
    memories[0].set_ylabel("peak memory, MiB")
    least, most = memories[0].get_ylim()
    memories[0].set_ylim(least / 1.5, most * 1.5)
    figure.savefig(sys.argv[1], metadata={"Creator": None, "Date": None})


if __name__ == "__main__":
    main()

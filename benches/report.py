"""Figures and tables as Markdown."""

import os
import re
from collections.abc import Sequence
from pathlib import Path


def figure(value: float) -> str:
    """Three significant digits, and never an exponent for a large value."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:g}"


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 1 else f"{figure(1000 * seconds)} ms"


def table_line(cells: Sequence[str]) -> str:
    return "|" + "".join(f" {cell} |" if cell else " |" for cell in cells)


def table_head(names: Sequence[str]) -> str:
    return f"{table_line(names)}\n{table_line(['---'] * len(names))}"


def hardware() -> str:
    text = Path("/proc/cpuinfo").read_text()
    fields = dict(re.findall(r"(?m)^(.*?)\s*: (.*)$", text))
    flags = fields.get("flags", fields.get("Features", "")).split()
    widest_first = {"avx512f": "AVX-512", "avx2": "AVX2", "asimd": "NEON"}
    vectors = next((name for flag, name in widest_first.items() if flag in flags), "no SIMD")
    clock = f" at {float(fields['cpu MHz']) / 1000:.1f} GHz" if "cpu MHz" in fields else ""
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    model = fields.get("model name", os.uname().machine)
    cores = len(os.sched_getaffinity(0))
    return f"Hardware: {cores} cores of {model}{clock} with {vectors}, and {memory:.0f} GiB."

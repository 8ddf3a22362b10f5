"""What a row is measured with, and how it is shown."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from harness import Connection, example, serving
from report import duration, figure, table_line

COLUMNS = ["work", "ours", "peer", "peer's time", "ratio", "target", "met", "answers"]


@dataclass(frozen=True)
class Setup:
    binary: Path
    with_peers: bool

    @contextmanager
    def connected(self, threads: int = 1) -> Iterator[Connection]:
        with serving(self.binary, "--threads", str(threads)) as server:
            yield Connection(server)


def seeded(name: str, seed: int = 1) -> dict[str, object]:
    return example(name) | {"seed": seed}


@dataclass(frozen=True)
class Check:
    passed: bool
    text: str

    @staticmethod
    def of_ours(wrong: int, total: int) -> "Check":
        return Check(not wrong, f"{wrong:,} of {total:,} wrong" if wrong else f"{total:,} right")

    def __add__(self, other: "Check") -> "Check":
        return Check(self.passed and other.passed, "; ".join(filter(None, [self.text, other.text])))


@dataclass(frozen=True)
class Rival:
    """A peer's run. It has no time if it failed, and a lower bound if it was stopped."""

    name: str
    seconds: float | None
    check: Check
    was_stopped: bool = False


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    check: Check
    peer: str = ""
    theirs: str = ""
    ratio: str = ""
    target: str = ""
    is_met: bool | None = None

    def markdown(self) -> str:
        verdict = {True: "yes", False: "no", None: "unknown"}[self.is_met]
        met = "" if not self.target else verdict if self.check.passed else "void"
        answers = self.check.text if self.check.passed else f"**FAILED**: {self.check.text}"
        figures = [self.ours, self.peer, self.theirs, self.ratio, self.target]
        return table_line([self.work, *figures, met, answers])


def race(work: str, seconds: float, check: Check, rival: Rival | None, target: float = 0) -> Row:
    """A row whose ratio is the peer's time over ours, and should reach `target` if there is one."""
    ours, goal = duration(seconds), f"{target:,g}" if target else ""
    if rival is None:
        return Row(work, ours, check, target=goal)
    check += rival.check
    if rival.seconds is None:
        return Row(work, ours, check, rival.name, target=goal)
    ratio, over = rival.seconds / seconds, "over " if rival.was_stopped else ""
    is_met = None if rival.was_stopped and ratio < target else ratio >= target
    theirs = over + duration(rival.seconds)
    return Row(work, ours, check, rival.name, theirs, over + figure(ratio), goal, is_met)

"""The Lüroth quartics: registering them, and the queries whose answers are known."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from known import count_wrong_luroth, fixture
from report import duration

from comparison import programs
from comparison.homotopy import Homotopy
from comparison.rows import Check, Rival, Row, Setup, race, seeded

DEGREE = 54
SEEDS = range(1, 6)
IMAGE_DEGREE_LIMIT = 300
SLOWEST_ALLOWED = 30
#: A query needs high precision if two doubles are too few.
TWO_DOUBLES_BITS = 104
BERTINI_QUERIES = 3
BERTINI_TARGET = 50
#: The peer is stopped at this multiple of our time.
BERTINI_PATIENCE = 2 * BERTINI_TARGET
#: How near the peer's last s must be to ours, against 1 + |s|.
END_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Answer:
    number: int
    seconds: float
    query: Any


@cache
def _image_degree(setup: Setup) -> Rival | None:
    if not setup.with_peers:
        return None
    system: dict[str, Any] = seeded("luroth")
    lines = [
        f"sourceRing = CC[{', '.join(system['variables'])}]",
        *(f"{name} = {expression}" for name, expression in system["definitions"]),
        f"coordinateMap = {{{', '.join(system['map'])}}}",
    ]

    def judge(output: Any) -> Check:
        agrees = output["degree"] == DEGREE
        return Check(agrees, "the peer agrees" if agrees else f"the peer finds {output['degree']}")

    program = programs.macaulay2("image_degree.m2", "`numericalImageDegree`")
    return program.run(";\n".join(lines) + ";\n", judge, IMAGE_DEGREE_LIMIT)


@cache
def _corpus(setup: Setup) -> tuple[Any, list[Answer]]:
    """The witness set, and each known direction posted on its own."""
    answers = []
    with setup.connected() as connection:
        path = connection.register(seeded("luroth"))
        for number, known in enumerate(fixture("luroth-queries"), start=1):
            request = {"direction": known["direction"], "reuse": False}
            answers.append(Answer(number, *connection.timed(f"{path}/queries", request)))
        return connection.get(f"{path}/witness-set"), answers


def _checked(answers: list[Answer]) -> Check:
    return Check.of_ours(count_wrong_luroth(answer.query for answer in answers), len(answers))


def registering(setup: Setup) -> Iterator[Row]:
    with setup.connected() as connection:
        runs = [connection.timed("/v1/hypersurfaces", seeded("luroth", seed)) for seed in SEEDS]
    check = Check.of_ours(sum(resource["degree"] != DEGREE for _, resource in runs), len(runs))
    median = statistics.median(seconds for seconds, _ in runs)
    yield race("registering Lüroth", median, check, _image_degree(setup), 200)


def queries(setup: Setup) -> Iterator[Row]:
    _, answers = _corpus(setup)
    check, times = _checked(answers), [answer.seconds for answer in answers]
    if yardstick := _image_degree(setup):
        used = Check(yardstick.check.passed, "the peer only registers")
        yardstick = replace(yardstick, check=used if used.passed else yardstick.check)
    yield race("the median Lüroth query", statistics.median(times), check, yardstick, 1500)
    slowest = max(answers, key=lambda answer: answer.seconds)
    yield Row(
        f"the slowest Lüroth query (number {slowest.number}; all take {duration(sum(times))})",
        duration(slowest.seconds),
        check,
        target=f"at most {SLOWEST_ALLOWED} s",
        is_met=slowest.seconds <= SLOWEST_ALLOWED,
    )


def high_precision(setup: Setup) -> Iterator[Row]:
    witness_set, answers = _corpus(setup)
    for answer in _first_at_highest_precisions(answers):
        summary, rival = answer.query["summary"], None
        if setup.with_peers:
            rival = _bertini(witness_set, summary, BERTINI_PATIENCE * answer.seconds)
        work = f"Lüroth query {answer.number}, at {summary['precision_bits']} bits"
        yield race(work, answer.seconds, _checked([answer]), rival, BERTINI_TARGET)


def _first_at_highest_precisions(answers: list[Answer]) -> list[Answer]:
    """Only one run on the registered line can be repeated from its summary."""
    first: dict[int, Answer] = {}
    for answer in answers:
        summary = answer.query["summary"]
        is_one_run = summary["attempt"] == 0 and not summary["notes"]
        if is_one_run and summary["precision_bits"] > TWO_DOUBLES_BITS:
            first.setdefault(summary["precision_bits"], answer)
    if not first:
        raise RuntimeError("no query needs high precision in a single run")
    return [first[bits] for bits in sorted(first)[-BERTINI_QUERIES:]]


def _bertini(witness_set: Any, summary: Any, limit: float) -> Rival:
    direction = [int(entry) for entry in summary["tracked_direction"]]
    paths = summary["paths"]
    log_t = [path["log_t"] for path in paths]
    homotopy = Homotopy.from_witness_set(seeded("luroth"), witness_set, direction, log_t)
    # With our cheapest paths first, a stopped run has the most ends to check.
    order = sorted(range(len(paths)), key=lambda index: paths[index]["steps"])
    judge = partial(_compare_ends, [complex(*paths[index]["end"]) for index in order])
    # The script stops itself at the limit, to report the paths that it has ended.
    return programs.bertini("adaptive").run(
        homotopy.json(limit=limit, order=order), judge, limit + 30
    )


def _compare_ends(ours: list[complex], output: Any) -> Check:
    ends = output["ends"]
    failed = ends.count(None)
    apart = sum(
        abs(complex(*end) - own) > END_TOLERANCE * (1 + abs(own))
        for end, own in zip(ends, ours, strict=False)
        if end
    )
    if failed or apart:
        return Check(False, f"of the peer's {len(ends)} paths {failed} fail and {apart} disagree")
    if not ends:
        return Check(True, "the peer ends no path, so there is none to compare")
    return Check(True, f"the peer ends {len(ends)} of {len(ours)} paths, each where ours does")

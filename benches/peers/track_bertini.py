"""Tracks the paths of comparison/homotopy.py with Bertini 2, in `double` or `adaptive` precision.

The path variable is log t. Only the calls of the tracker are timed.
"""

import json
import random
import statistics
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bertini
import numpy
from bertini import tracking

TOLERANCE = 1e-4
MOST_CORRECTIONS = 8
#: As many as our 4,096 bits.
MOST_DIGITS = 1233


def constant(value: complex) -> Any:
    return bertini.symbolics.Complex(bertini.complex_mp(repr(value.real), repr(value.imag)))


def homotopy(problem: Any, start: list[complex]) -> Any:
    """A square system: random hyperplanes through the start cut the fibres to points."""
    system = problem["system"]
    hidden = [bertini.Variable(name) for name in problem["hidden"]]
    s, log_t = bertini.Variable("line_parameter"), bertini.Variable("log_t")
    on_line = [
        bertini.exp(weight * log_t) * constant(complex(*a)) * (s - constant(complex(*target)))
        for weight, a, target in zip(
            problem["direction"], problem["a"], problem["targets"], strict=True
        )
    ]
    names = dict(zip(problem["hidden"], hidden, strict=True))
    if "map" not in system:
        coordinates = [name for name in system["variables"] if name not in names]
        names |= zip(coordinates, on_line, strict=True)

    def parse(text: str) -> Any:
        return eval(text.replace("^", "**"), {"__builtins__": {}}, names)

    for name, text in system.get("definitions", []):
        names[name] = parse(text)
    equations = [parse(text) for text in system.get("equations", [])]
    if "map" in system:
        equations += [parse(text) - y for text, y in zip(system["map"], on_line, strict=True)]
    draw = random.Random(1).gauss
    while len(equations) <= len(hidden):
        normal = [complex(draw(), draw()) for _ in hidden]
        offset = sum(entry * value for entry, value in zip(normal, start[:-1], strict=True))
        terms = (constant(entry) * unknown for entry, unknown in zip(normal, hidden, strict=True))
        equations.append(sum(terms, constant(-offset)))
    result = bertini.System()
    result.add_variable_group(bertini.VariableGroup([*hidden, s]))
    result.add_path_variable(log_t)
    for equation in equations:
        result.add_function(equation)
    return result


@dataclass
class Job:
    """One path, ready to be tracked."""

    system: Any
    tracker: Any
    start: Any
    times: tuple[Any, Any]

    def track(self) -> tuple[float, Any, list[float] | None]:
        """Gives the seconds, Bertini's verdict, and the last s if the path succeeded."""
        end = self.start.copy()
        began = time.perf_counter()
        code = self.tracker.track_path(end, *self.times, self.start)
        seconds, s = time.perf_counter() - began, complex(end[-1])
        return seconds, code, [s.real, s.imag] if code == bertini.SuccessCode.Success else None


def prepare(problem: Any, path: int, is_adaptive: bool) -> Job:
    start = [complex(*pair) for pair in problem["starts"][path]]
    bertini.default_precision(30)
    system = homotopy(problem, start)
    tracker = (bertini.AMPTracker if is_adaptive else bertini.DoublePrecisionTracker)(system)
    stepping, newton = tracking.SteppingConfig(), tracking.NewtonConfig()
    stepping.update(max_step_size="10", consecutive_successful_steps_before_stepsize_increase=2)
    newton.update(max_num_newton_iterations=MOST_CORRECTIONS)
    tracker.setup(bertini.Predictor.RKCashKarp45, TOLERANCE, stepping, newton)
    tracker.infinite_truncation(False)
    if is_adaptive:
        # Bertini cannot derive the bounds of a system with exp. Small ones ask for few digits.
        precision = tracking.AMPConfig()
        precision.update(jacobian_eval_error_bound=12.0, function_eval_error_bound=4.0)
        precision.update(safety_digits_1=0, safety_digits_2=0, maximum_precision=MOST_DIGITS)
        tracker.precision_setup(precision)
    # A path starts in the precision of its start point, and 16 digits select hardware doubles.
    bertini.default_precision(16)
    number = bertini.complex_mp if is_adaptive else complex
    point = numpy.array([number(value.real, value.imag) for value in start])
    return Job(system, tracker, point, (number(0), number(problem["log_t"][path])))


def repeated_in_doubles(problem: Any) -> dict[str, object]:
    jobs = [prepare(problem, path, is_adaptive=False) for path in range(len(problem["starts"]))]
    rounds = [[job.track() for job in jobs] for _ in range(problem["repeats"])]
    median = statistics.median(sum(seconds for seconds, _, _ in paths) for paths in rounds)
    return {"seconds": median, "ends": [end for _, _, end in rounds[-1]]}


def adaptive_until_limit(problem: Any) -> dict[str, object]:
    spent = 0.0
    ends: list[list[float] | None] = []
    for path in problem["order"]:
        job = prepare(problem, path, is_adaptive=True)
        job.tracker.set_max_wall_clock_duration(max(problem["limit"] - spent, 1e-3))
        seconds, code, end = job.track()
        spent += seconds
        if code == bertini.SuccessCode.WallClockLimitReached:
            return {"seconds": spent, "ends": ends, "stopped": True}
        ends.append(end)
    return {"seconds": spent, "ends": ends}


if __name__ == "__main__":
    run = {"double": repeated_in_doubles, "adaptive": adaptive_until_limit}[sys.argv[1]]
    print(json.dumps(run(json.loads(Path("problem").read_text()))))

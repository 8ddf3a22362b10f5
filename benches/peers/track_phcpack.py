"""Tracks the paths of comparison/homotopy.py with PHCpack, and prints the median time.

PHCpack moves linearly from one system to another. These two differ only in the value that they
give the unknown `clock`, of which t is a power, so the paths are ours.
"""

import json
import math
import re
import statistics
import time
from pathlib import Path
from typing import Any

from phcpy import interface, solutions
from phcpy import phcpy2c3 as library

#: A higher power spaces the steps more like log t, and makes the polynomials dearer.
TIME_POWER = 4
#: By their numbers in PHCpack's menu of continuation parameters.
SETTINGS = {
    3: 20_000,  # most steps
    4: 0,  # no end game
    9: 1e-14,  # least step
    10: 1e-14,
    12: 0.1,  # largest last step
    15: 2,  # growth of the step
    19: 4,  # most corrections
    **dict.fromkeys(range(21, 29), 1e-4),  # tolerances
    33: 1e100,  # infinity
    34: 1e100,
}


def literal(pair: list[float]) -> str:
    return f"({pair[0]:.17e}{pair[1]:+.17e}*i)"


def pose(problem: Any) -> tuple[list[str], list[str]]:
    """Gives the equations and the start solutions. Coordinates as unknowns keep them sparse."""
    system, hidden = problem["system"], problem["hidden"]
    coordinates = [name for name in system["variables"] if name not in hidden]
    line = list(
        zip(coordinates, problem["direction"], problem["a"], problem["targets"], strict=True)
    )
    # PHCpack gives `t` a meaning of its own in solutions, so all unknowns get a prefix.
    equations = [re.sub(r"[A-Za-z]\w*", r"v\g<0>", text) + ";" for text in system["equations"]]
    equations += [
        f"v{name} - clock^{TIME_POWER * weight}*{literal(a)}*(s - {literal(target)});"
        for name, weight, a, target in line
    ]
    # It numbers the unknowns as they first occur.
    names = list(dict.fromkeys(re.findall(r"\b(?:v\w+|clock|s)\b", " ".join(equations))))
    starts = []
    for start in problem["starts"]:
        *values, s = (complex(*pair) for pair in start)
        point = {f"v{name}": value for name, value in zip(hidden, values, strict=True)}
        point |= {f"v{name}": complex(*a) * (s - complex(*target)) for name, _, a, target in line}
        point |= {"clock": 1 + 0j, "s": s}
        starts.append(solutions.make_solution(names, [point[name] for name in names]))
    return equations, starts


def track(equations: list[str], starts: list[str], last_clock: float) -> float:
    """Leaves the ends in the library's container, and gives the seconds of the tracking alone."""
    unknowns = len(equations) + 1
    interface.store_standard_system([*equations, f"clock - {last_clock!r};"], nbvar=unknowns)
    library.py2c_copy_standard_container_to_target_system()
    interface.store_standard_system([*equations, "clock - 1;"], nbvar=unknowns)
    library.py2c_copy_standard_container_to_start_system()
    library.py2c_create_standard_homotopy_with_gamma(1.0, 0.0, 1)
    interface.store_standard_solutions(unknowns, starts)
    library.py2c_copy_standard_container_to_start_solutions()
    began = time.perf_counter()
    library.py2c_solve_by_standard_homotopy_continuation(0)
    seconds = time.perf_counter() - began
    library.py2c_solcon_clear_standard_solutions()
    library.py2c_copy_standard_target_solutions_to_container()
    library.py2c_clear_standard_homotopy()
    library.py2c_clear_standard_operations_data()
    return seconds


def main() -> None:
    problem = json.loads(Path("problem").read_text())
    for number, value in SETTINGS.items():
        library.py2c_set_value_of_continuation_parameter(number, value)
    (log_t,) = set(problem["log_t"])
    equations, starts = pose(problem)
    last_clock = math.exp(log_t / TIME_POWER)
    times = [track(equations, starts, last_clock) for _ in range(problem["repeats"])]
    points = map(solutions.strsol2dict, interface.load_standard_solutions())
    ends = [[point["s"].real, point["s"].imag] if point["t"] == 1 else None for point in points]
    print(json.dumps({"seconds": statistics.median(times), "ends": ends}))


if __name__ == "__main__":
    main()

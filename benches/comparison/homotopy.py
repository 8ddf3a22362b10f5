"""A query's paths, as a problem for another tracker.

The coordinates move on the line y_i = t^direction_i a_i (s - target_i), from t = 1.
"""

import json
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Homotopy:
    #: The registration, with `eliminate` or `map`.
    system: dict[str, Any]
    a: list[complex]
    targets: list[complex]
    direction: list[int]
    #: The unknowns that are not coordinates. A start is their values, and then s.
    hidden: list[str]
    starts: list[list[complex]]
    #: Where each path ends.
    log_t: list[float]

    @staticmethod
    def from_witness_set(
        system: dict[str, Any], witness_set: Any, direction: list[int], log_t: list[float]
    ) -> "Homotopy":
        a, targets = ([complex(*z) for z in witness_set["line"][key]] for key in ["a", "targets"])
        (component,) = witness_set["components"]
        hidden, starts = component["hidden"], []
        for point in component["points"]:
            values = [complex(float(re), float(im)) for re, im in point]
            starts.append([*values[: len(hidden)], values[len(hidden)] / a[0] + targets[0]])
        return Homotopy(system, a, targets, direction, hidden, starts, log_t)

    def json(self, **settings: object) -> str:
        return json.dumps(asdict(self) | settings, default=lambda z: [z.real, z.imag])

    def macaulay2(self, **settings: object) -> str:
        """Only for a projection whose paths all end at the same t."""
        (log_t,) = set(self.log_t)
        coordinates = [name for name in self.system["variables"] if name not in self.hidden]
        arguments, equations = ", ".join(coordinates + self.hidden), self.system["equations"]
        values = {
            "equationsAt": f"({arguments}) -> {_macaulay2_value(equations)}",
            "slopes": self.a,
            "targets": self.targets,
            "direction": self.direction,
            "starts": self.starts,
            "logT": log_t,
        }
        return "".join(
            f"{name} = {_macaulay2_value(v)};\n" for name, v in (values | settings).items()
        )


def _macaulay2_value(value: object) -> str:
    if isinstance(value, list):
        return "{" + ", ".join(map(_macaulay2_value, value)) + "}"
    if isinstance(value, complex):
        return f"toCC({value.real!r}, {value.imag!r})"
    return str(value)

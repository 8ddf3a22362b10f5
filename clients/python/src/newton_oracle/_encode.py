"""Turns the values of Python, NumPy, SymPy and Sage into JSON, without importing any of them."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set, Sized
from decimal import Decimal
from numbers import Integral, Rational
from typing import Any

# A comma inside brackets belongs to the name, as in x_(1,2).
_NAME = re.compile(r"(?:\([^)]*\)|\[[^]]*]|\{[^}]*}|[^\s,])+")


def real(value: Any) -> str | float:
    """Exact numbers become strings, which the server takes exactly; others become floats."""
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, str | Rational | Decimal):
        return str(value)
    try:
        number = float(value)
    except TypeError:
        raise TypeError(f"{value!r} is not a real number") from None
    if not math.isfinite(number):
        raise ValueError(f"{value!r} is not finite")
    return number


def _complex(value: Any) -> str | float | list[str | float]:
    if isinstance(value, str | Rational | Decimal):
        return real(value)
    number = complex(value)
    return [real(number.real), real(number.imag)]


def direction(entries: Iterable[Any], coordinates: Sequence[str]) -> list[str | float]:
    if isinstance(entries, str):
        raise TypeError(f"give the direction {entries!r} as a list of numbers")
    encoded = [real(entry) for entry in entries]
    if len(encoded) != len(coordinates):
        raise ValueError(
            f"the direction {entries!r} needs one entry for each of {', '.join(coordinates)}"
        )
    return encoded


def _expression(value: Any) -> str:
    if getattr(value, "is_Equality", False):
        return f"{value.lhs} = {value.rhs}"
    return str(value.as_expr() if getattr(value, "is_Poly", False) else value)


def _expressions(values: Any) -> list[str]:
    if isinstance(values, Set):
        raise TypeError(f"give {values!r} as a list, because the order matters")
    # In Sage a polynomial has items and a symbolic expression a length, but only a vector has both.
    has_items = isinstance(values, Iterable) or hasattr(values, "__getitem__")
    is_many = has_items and isinstance(values, Sized | Iterator)
    many = values if is_many and not isinstance(values, str) else [values]
    return [_expression(value) for value in many]


def _names(values: Any) -> list[str]:
    return _NAME.findall(values) if isinstance(values, str) else _expressions(values)


def _field(name: str, value: Any) -> Any:
    match name:
        case "variables" | "eliminate" | "coordinates":
            return _names(value)
        case "equations" | "map":
            return _expressions(value)
        case "definitions":
            pairs = value.items() if isinstance(value, Mapping) else value
            return [_expressions(pair) for pair in pairs]
        case "point":
            return [_complex(entry) for entry in value]
        case "line" if isinstance(value, Mapping):
            return {key: _field("point", entries) for key, entries in value.items()}
    return value


def system(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a registration. Unknown ones pass through, for the server to name."""
    return {name: _field(name, value) for name, value in fields.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, Integral):
        return int(value)
    return list(value) if isinstance(value, Iterable) else float(value)


def dumps(value: Any) -> str:
    """In Sage even `seed=1` is no Python integer, so foreign numbers and vectors are converted."""
    return json.dumps(value, default=_plain, allow_nan=False)

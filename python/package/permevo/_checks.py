"""Checks of single arguments, whose errors name the argument."""

import numbers
import operator
import random
import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np

MAX_UNSIGNED = 2**64 - 1
MAX_THREADS = 1024
MAX_SECONDS = 1e12


def whole(name: str, value: Any, least: int, most: int = MAX_UNSIGNED) -> int:
    """`value` as an int. A whole float will do, as in `evaluations=1e6`."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {reprlib.repr(value)}")
    number = operator.index(value)
    if not least <= number <= most:
        raise ValueError(f"{name} is {reprlib.repr(number)}; it must be from {least} to {most}")
    return number


def optional_whole(name: str, value: Any, least: int, most: int = MAX_UNSIGNED) -> int | None:
    return None if value is None else whole(name, value, least, most)


def real(name: str, value: Any) -> float:
    if isinstance(value, bool | str | bytes | complex) or not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a number, not {reprlib.repr(value)}")
    try:
        number = float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large for a float") from None
    if number != number:
        raise ValueError(f"{name} is NaN")
    return number


def seconds(name: str, value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, np.timedelta64):
        value = value / np.timedelta64(1, "s")
    number = value.total_seconds() if hasattr(value, "total_seconds") else real(name, value)
    if number <= 0:
        raise ValueError(f"{name} is {number}; it must be more than 0 seconds")
    return min(float(number), MAX_SECONDS)


def function(name: str, value: object) -> None:
    if not callable(value):
        raise TypeError(f"{name} must be a function, not {reprlib.repr(value)}")


def pairs(name: str, value: Any) -> list[tuple[Any, Any]]:
    """The pairs in a sequence of them, a mapping, a Series or the rows of a DataFrame."""
    if value is None:
        return []
    if hasattr(value, "columns"):
        value = value.to_numpy()
    entries = value.items() if hasattr(value, "items") else value
    if isinstance(entries, str) or not isinstance(entries, Iterable):
        raise TypeError(f"{name} must be a sequence of pairs, not {reprlib.repr(value)}")
    found = []
    for entry in entries:
        if isinstance(entry, str) or not hasattr(entry, "__len__") or len(entry) != 2:
            raise TypeError(f"{name} must hold pairs, and it holds {reprlib.repr(entry)}")
        first, second = entry
        found.append((first, second))
    return found


def seed(value: Any) -> int:
    """A seed from a number or a generator. None draws one from the `random` module."""
    if value is None:
        return random.getrandbits(64)
    if isinstance(value, random.Random):
        return value.getrandbits(64)
    if isinstance(value, np.random.Generator | np.random.RandomState):
        return int.from_bytes(value.bytes(8), "little")
    return whole("seed", value, 0)


def known_keywords(function_name: str, given: Iterable[str], allowed: type) -> None:
    """Refuses any keyword that the TypedDict `allowed` lacks."""
    for keyword in given:
        if keyword not in allowed.__annotations__:
            known = ", ".join(allowed.__annotations__)
            raise TypeError(f"{function_name}() has no keyword {keyword!r}; it takes {known}")


def threads(value: Any) -> int | None:
    return optional_whole("threads", value, 1, MAX_THREADS)

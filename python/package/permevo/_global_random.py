"""Finds the operators that draw from a global generator, which no seed of a study controls."""

import pickle
import random
from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np

WATCHED_CALLS = 50


class GlobalRandomWatch:
    """Looks at the state of `random` and `numpy.random` around each operator's first calls."""

    def __init__(self) -> None:
        self._names: set[str] = set()

    def over(self, name: str, operator: Callable[..., Any]) -> Callable[..., Any]:
        calls = count()

        def watched(*arguments: Any) -> Any:
            if next(calls) >= WATCHED_CALLS:
                return operator(*arguments)
            before = _state()
            result = operator(*arguments)
            if _state() != before:
                self._names.add(name)
            return result

        return watched

    def notes(self) -> list[str]:
        return [
            f"{name!r} draws from a global generator, so the study cannot be repeated or resumed; "
            "draw only from the `rng` that it is given"
            for name in sorted(self._names)
        ]


def _state() -> bytes:
    return pickle.dumps((random.getstate(), np.random.get_state()))

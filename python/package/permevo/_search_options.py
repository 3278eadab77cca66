"""The options that `minimize` and `Minimizer` share, checked and put in indexes."""

import numbers
import os
import reprlib
from collections.abc import Iterable, Mapping, Sized
from typing import Any, TypedDict

import numpy as np

from . import _checks
from ._items import Items, listed
from ._results import Result

MAX_LENGTH = 2**21


class SearchOptions(TypedDict, total=False):
    evaluations: float | None
    time_limit: float | None
    target: float | tuple[float, float] | None
    seed: int | None
    initial: Iterable[Any] | Result[Any] | None
    start: Iterable[Any] | Result[Any] | None
    before: Iterable[tuple[Any, Any]] | None
    pin: Mapping[Any, int] | Iterable[tuple[Any, int]] | None
    keep: int
    checkpoint: str | os.PathLike[str] | None


def native_options(
    items: Items[Any], options: SearchOptions, *, is_maximizing: bool
) -> dict[str, Any]:
    checkpoint = options.get("checkpoint")
    # Other items may print differently in each process.
    has_names = not items.are_indexes and all(
        isinstance(it, str | numbers.Number) for it in items.values
    )
    return {
        **_limits(options),
        **_rules(items, options),
        "length": len(items),
        "is_maximizing": is_maximizing,
        "keep": _checks.whole("keep", options.get("keep", 1), 1, MAX_LENGTH),
        "checkpoint": None if checkpoint is None else os.fspath(checkpoint),
        "item_names": "\n".join(map(str, items.values))
        if has_names and checkpoint is not None
        else "",
    }


def describe(items: Items[Any], indexes: list[int]) -> str:
    """Says which items the indexes in a message are."""
    if items.are_indexes:
        return ""
    key = (f"{index} is {reprlib.repr(items.values[index])}" for index in sorted(set(indexes)))
    return f" (item {', '.join(key)})"


def result(items: Items[Any], found: Mapping[str, Any]) -> Result[Any]:
    best_orders = [(items.at(indices), cost) for indices, cost in found["best_orders"]]
    return Result(order=items.at(found["indices"]), **{**found, "best_orders": best_orders})


def items_of(n: object) -> Items[Any]:
    if isinstance(n, np.ndarray) and n.ndim == 0:
        n = n.item()
    if isinstance(n, Mapping):
        n = n.keys()
    if isinstance(n, numbers.Number):
        return Items(list(range(_checks.whole("n", n, 0, MAX_LENGTH))))
    if isinstance(n, Sized):
        _checks.whole("the number of items", len(n), 0, MAX_LENGTH)
    return Items(listed("n", n))


def _limits(options: SearchOptions) -> dict[str, Any]:
    target = options.get("target")
    for part in target if isinstance(target, tuple) else [] if target is None else [target]:
        _checks.real("target", part)
    return {
        "evaluations": _checks.optional_whole("evaluations", options.get("evaluations"), 1),
        "time_limit": _checks.seconds("time_limit", options.get("time_limit")),
        "target": target,
        "seed": _checks.seed(options.get("seed", 1)),
    }


def _rules(items: Items[Any], options: SearchOptions) -> dict[str, Any]:
    def place(given: object) -> int:
        return _checks.whole("a place in pin", given, -len(items), len(items) - 1) % len(items)

    name = "initial" if options.get("start") is None else "start"
    if name == "start" and options.get("initial") is not None:
        raise TypeError("start is another name for initial; give only initial")
    given = options.get("initial") if name == "initial" else options.get("start")
    initial = given.order if isinstance(given, Result) else given
    before = _checks.pairs("before", options.get("before"))
    pin = _checks.pairs("pin", options.get("pin"))
    return {
        "initial": None if initial is None else items.indices(name, initial),
        "before": [(items.index("before", a), items.index("before", b)) for a, b in before],
        "pin": [(items.index("pin", item), place(given)) for item, given in pin],
    }

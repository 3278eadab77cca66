"""Crossovers, mutations and distances, on lists and arrays."""

import random
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _checks, _native
from ._frames import is_frame
from ._items import Items, listed
from ._problem import Problem

Seed: TypeAlias = int | random.Random | np.random.Generator | np.random.RandomState | None


def crossover(
    name: str, a: Any, b: Any, *, seed: Seed = None, problem: Problem | None = None
) -> tuple[Any, Any]:
    """Two new children of `a` and `b`, which are orders of the same distinct items.

    `name` is as on the command line, such as "ox" or "uobx:u=0.3". "eax" needs a tour as the
    `problem`, and "heurx" a schedule. With no seed, one is drawn from the `random` module. The
    children are arrays if the parents are, and otherwise lists.

    >>> import permevo
    >>> sorted(permevo.crossover("pmx", "abcde", "edcba", seed=1)[0])
    ['a', 'b', 'c', 'd', 'e']
    """
    native = native_problem(problem)
    items = _sorted_items(a)
    # Orders may hold a problem's labels, or else its row numbers.
    if problem is not None and (
        not items.are_indexes or all(it in problem._items for it in items.values)
    ):
        items = problem._items
    pair = [items.indices("a", a), items.indices("b", b)]
    [[first, second]] = _native.cross(name, [pair], _checks.seed(seed), native)
    return _like(a, items.at(first)), _like(b, items.at(second))


def mutate(name: str, order: Any, *, seed: Seed = None) -> Any:
    """A mutant of `order`, which is left as it is.

    `name` is as on the command line, such as "swap" or "reversal:w=5".
    """
    values = listed("order", order)
    [places] = _native.mutate(name, [range(len(values))], _checks.seed(seed))
    return _like(order, [values[place] for place in places])


def distance(name: str, a: Any, b: Any) -> float:
    """The distance between two orders of the same distinct items.

    `name` is as on the command line, such as "cyclic-edge" or "kendall-tau:normalised".

    >>> import permevo
    >>> permevo.distance("kendall-tau", "abcd", "bcda")
    3.0
    """
    items = _sorted_items(a)
    return _native.distance(name, items.indices("a", a), items.indices("b", b))


def distances(name: str, orders: Any, target: Any) -> NDArray[np.float64]:
    """The distance from each row of `orders` to `target`, with the CPU's vector instructions."""
    items = _sorted_items(target)
    orders = orders.to_numpy() if is_frame(orders) else orders
    return _native.distances(name, _rows(orders, items), items.indices("target", target))


def pairwise_distances(name: str, orders: Any) -> NDArray[np.float64]:
    """The distance between each two rows of `orders`, in the order of scipy's `pdist`."""
    orders = orders.to_numpy() if is_frame(orders) else orders
    rows = orders if isinstance(orders, np.ndarray) else listed("orders", orders)
    if len(rows) == 0:
        return np.zeros(0)
    return _native.pairwise_distances(name, _rows(rows, _sorted_items(rows[0])))


def native_problem(problem: object) -> _native.Problem | None:
    if problem is None:
        return None
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a permevo.Problem, not a {type(problem).__name__}")
    return problem._native


def _sorted_items(order: Any) -> Items[Any]:
    """The items of an order, sorted if they can be, so that 0 to n - 1 keep their numbers."""
    values = listed("an order", order)
    try:
        items = Items(sorted(values))
    except (TypeError, ValueError):
        items = Items(values)
    items.check_distinct("an order")
    return items


def _rows(orders: Any, items: Items[Any]) -> NDArray[np.uint32]:
    """The orders as indexes. An array of 0 to n - 1 needs no look-ups, and Rust checks its rows."""
    length = len(items)
    if length == 0:
        raise ValueError("an order must have at least one item")
    if (
        isinstance(orders, np.ndarray)
        and orders.dtype.kind in "iu"
        and orders.shape[1:] == (length,)
    ):
        is_in_range = orders.size == 0 or (orders.min() >= 0 and orders.max() < length)
        if is_in_range and items.values == list(range(length)):
            return np.ascontiguousarray(orders, dtype=np.uint32)
    rows = enumerate(listed("orders", orders))
    indices = [items.indices(f"row {row} of orders", order) for row, order in rows]
    return np.array(indices, dtype=np.uint32).reshape(-1, length)


def _like(original: Any, values: list[Any]) -> Any:
    return np.array(values, dtype=original.dtype) if isinstance(original, np.ndarray) else values

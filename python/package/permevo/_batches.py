"""Costs that take several orders at once: vectorized, or spread over workers."""

import math
import os
import pickle
import reprlib
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _checks
from ._items import Items

Map: TypeAlias = Callable[..., Iterable[Any]]
BatchCost: TypeAlias = Callable[[NDArray[np.intp], list[Any]], None]
"""It adds the costs of the orders to the list, which keeps those that came before a failure."""

VECTORIZED_BATCH_SIZE = 16

_worker_job: tuple[Callable[..., Any], Items[Any]]


def vectorized(cost: Callable[..., Any], items: Items[Any]) -> BatchCost:
    table = _as_array(items.values)

    def costs(orders: NDArray[np.intp], found: list[Any]) -> None:
        returned = cost(table[orders])
        is_masked = isinstance(returned, np.ma.MaskedArray)
        values = returned.astype(float).filled(np.nan) if is_masked else np.asarray(returned)
        if values.shape not in [(len(orders),), (len(orders), 1), (len(orders), 2)] or (
            isinstance(returned, tuple) and values.ndim == 2
        ):
            raise ValueError(
                f"a vectorized cost must return one cost for each of its {len(orders)} rows, "
                f"or an array with a (violations, cost) row for each, not {reprlib.repr(returned)}"
            )
        found.extend(values.tolist())

    return costs


def _as_array(items: list[Any]) -> NDArray[Any]:
    """NumPy's own array of the items, unless that would turn some into text or cannot be made."""
    try:
        array = np.asarray(items)
    except ValueError:
        return np.fromiter(items, dtype=object)
    if array.dtype.kind in "SU" and not all(isinstance(item, str) for item in items):
        return np.fromiter(items, dtype=object)
    return array


def mapped(cost: Callable[..., Any], items: Items[Any], map_function: Map) -> BatchCost:
    def costs(orders: NDArray[np.intp], found: list[Any]) -> None:
        found.extend(map_function(cost, [items.at(order) for order in orders.tolist()]))

    return costs


def in_turn(cost: Callable[..., Any], items: Items[Any]) -> BatchCost:
    """As with `map`, which would take a StopIteration in the cost for its own end."""

    def costs(orders: NDArray[np.intp], found: list[Any]) -> None:
        for order in orders.tolist():
            found.append(cost(items.at(order)))

    return costs


def worker_count(workers: object) -> int:
    count = _checks.whole("workers", workers, -1, _checks.MAX_THREADS)
    if count == 0:
        raise ValueError("workers is 0; give 1 or more, -1 for every core, or a map function")
    return cores() if count == -1 else count


def cores() -> int:
    return os.cpu_count() or 1


@contextmanager
def in_processes(cost: Callable[..., Any], items: Items[Any], count: int) -> Iterator[BatchCost]:
    # Unlike the standard library's pools, loky's can send a lambda, and can be killed at once.
    from loky import ProcessPoolExecutor
    from loky.backend.reduction import dumps

    try:
        job = bytes(dumps((cost, items)))
    except Exception as cause:
        raise TypeError(
            f"the cost or its items cannot be sent to another process ({cause}); "
            "give workers= the map of a thread pool instead"
        ) from cause
    pool = ProcessPoolExecutor(count, initializer=_start_worker, initargs=(job,))

    def costs(orders: NDArray[np.intp], found: list[Any]) -> None:
        futures = [pool.submit(_cost_in_worker, order) for order in orders.tolist()]
        try:
            for future in futures:
                found.append(future.result())
        finally:
            # Later orders may have been costed before this one failed.
            for future in futures[len(found) :]:
                is_done = future.done() and future.exception() is None
                found.append(future.result() if is_done else math.nan)

    try:
        yield costs
    finally:
        pool.shutdown(kill_workers=True)


def _start_worker(job: bytes) -> None:
    global _worker_job
    # Ctrl-C reaches the whole process group, and the parent is the one to answer it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _worker_job = pickle.loads(job)


def _cost_in_worker(indices: list[int]) -> Any:
    cost, items = _worker_job
    return cost(items.at(indices))

"""Costs that take several orders at once: vectorized, mapped, or spread over workers."""

import reprlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._workers import Job, Pool

Map: TypeAlias = Callable[..., Iterable[Any]]
Answers: TypeAlias = Iterator[tuple[int, Any]]
"""Each row's number with its cost, or with the exception that it raised, as they arrive."""
BatchCost: TypeAlias = Callable[[NDArray[np.intp]], Answers]

VECTORIZED_BATCH_SIZE = 16


def vectorized(job: Job) -> BatchCost:
    def costs(orders: NDArray[np.intp]) -> Answers:
        returned = job.cost(job.table[orders])
        is_masked = isinstance(returned, np.ma.MaskedArray)
        values = returned.astype(float).filled(np.nan) if is_masked else np.asarray(returned)
        if values.shape not in [(len(orders),), (len(orders), 1), (len(orders), 2)] or (
            isinstance(returned, tuple) and values.ndim == 2
        ):
            raise ValueError(
                f"a vectorized cost must return one cost for each of its {len(orders)} rows, "
                f"or an array with a (violations, cost) row for each, not {reprlib.repr(returned)}"
            )
        return enumerate(values.tolist())

    return costs


def mapped(job: Job, map_function: Map) -> BatchCost:
    def costs(orders: NDArray[np.intp]) -> Answers:
        function = job.cost if job.crash_cost is None else job.guarded
        count = 0
        for count, cost in enumerate(
            map_function(function, [job.argument(it) for it in orders.tolist()]), 1
        ):
            if count <= len(orders):
                yield count - 1, cost
        if count != len(orders):
            raise ValueError(
                f"a batch of {len(orders)} orders was given {count} costs; "
                "each order needs exactly one"
            )

    return costs


def in_turn(job: Job) -> BatchCost:
    def costs(orders: NDArray[np.intp]) -> Answers:
        for row, order in enumerate(orders.tolist()):
            try:
                cost = job(order)
            except BaseException as error:  # A generator could not pass on a StopIteration.
                yield row, error
                return
            yield row, cost

    return costs


def pooled(pool: Pool) -> BatchCost:
    def costs(orders: NDArray[np.intp]) -> Answers:
        for row, order in enumerate(orders.tolist()):
            pool.submit(row, order)
        while pool.is_busy():
            answers = pool.answers()
            yield from answers
            if any(isinstance(cost, BaseException) for _, cost in answers):
                return

    return costs

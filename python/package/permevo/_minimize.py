"""The search for a cost of your own."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from functools import partial
from typing import Any, Unpack

import numpy as np

from . import _asynchronous, _batches, _checks, _compiled, _native, _search_options, _workers
from ._items import Items
from ._progress import Progress
from ._results import Result, raise_with_best
from ._search_options import SearchOptions

MAX_BATCH_SIZE = 65_536
MAP_BATCH_SIZE = 8


class Options(SearchOptions, total=False):
    callback: Callable[[Result[Any]], object] | None
    array: bool | None
    vectorized: bool
    workers: int | _batches.Map
    batch_size: int | None
    asynchronous: bool
    allow_crashes: bool
    threads: int
    chains: int | None
    progress: bool | None


def minimize(
    cost: Callable[..., Any],
    n: int | Iterable[Any],
    *,
    evaluations: float | None = None,
    time_limit: float | None = None,
    target: float | tuple[float, float] | None = None,
    seed: int | None = 1,
    initial: Iterable[Any] | Result[Any] | None = None,
    before: Iterable[tuple[Any, Any]] | None = None,
    pin: Mapping[Any, int] | Iterable[tuple[Any, int]] | None = None,
    callback: Callable[[Result[Any]], object] | None = None,
    vectorized: bool = False,
    workers: int | _batches.Map = 1,
    batch_size: int | None = None,
    progress: bool | None = None,
    keep: int = 1,
    checkpoint: str | os.PathLike[str] | None = None,
    array: bool | None = None,
    asynchronous: bool = False,
    allow_crashes: bool = False,
    threads: int = 1,
    chains: int | None = None,
    start: Iterable[Any] | Result[Any] | None = None,
) -> Result[Any]:
    """Find the order whose cost is least. There is nothing to tune.

    With no limit, it makes 1,000 n² evaluations (at least 50,000) or runs for ten seconds,
    whichever is less. One seed gives one result, unless the time limit ends the search.

    Parameters
    ----------
    cost
        Takes a new list of the items, and returns a number. It may return infinity for an order
        that is not allowed, or a `(violations, cost)` pair, in which fewer violations come first.
        It may also be a C function `double cost(int64_t *order, int64_t n)` from numba, ctypes or
        cffi, which gets indexes and is called without the GIL. Its integers may have 32 bits.
    n
        The number of items, which are then 0 to n - 1, or a sequence of your own items.
    evaluations
        Ask for at most this many costs.
    time_limit
        Stop after this many seconds.
    target
        Stop at this cost or better.
    seed
        The seed of the search. None draws one from the `random` module.
    initial
        A good order, or an earlier result, to start from. The result is never worse.
    before
        Pairs `(a, b)`. In every order that the cost sees, item `a` comes before item `b`.
    pin
        A map from an item to the place that it keeps. Place -1 is the last.
    callback
        Is called with a `Result` after each improvement. It stops the search by returning True or
        raising StopIteration.
    vectorized
        Give the cost a NumPy array with one order in each row. It returns a cost for each row.
    workers
        For a slow cost: a number of processes, -1 for every core, or a function like `map`.
    batch_size
        The most orders to cost at once. It is otherwise 16 if vectorized, the number of workers,
        or 8 for a `map`. It changes the result, as the seed does.
    progress
        Whether to show progress after the first second. By default a terminal or notebook does.
    keep
        How many of the best distinct orders to return, in `best_orders`.
    checkpoint
        A file that gets each order and its cost. The same call carries on from what it holds.
    array
        Give the cost a NumPy array of the items, not a list. A numba function gets one anyway.
    asynchronous
        Give each of the `workers` its next order as soon as it is free. Their timing then changes
        the result. `workers` may also be a `concurrent.futures` executor.
    allow_crashes
        Count an order as not allowed if its cost raises an exception or ends its worker.
    threads, chains
        For a compiled cost: share the search among this many chains, which is otherwise one for
        each thread. The chains change the result, and the threads do not.
    start
        Another name for `initial`.

    Raises
    ------
    ValueError, TypeError
        If an argument is wrong, the rules conflict, a cost is NaN, or no cost was finite.
    BaseException
        Whatever the cost or the callback raised, or KeyboardInterrupt. `best_so_far` then gives
        the best result that was found.

    Examples
    --------
    >>> import permevo
    >>> permevo.minimize(lambda order: order[0] * order[1], [3, 5, 2], pin={5: 0}).order
    [5, 2, 3]
    """
    options = Options(
        evaluations=evaluations,
        time_limit=time_limit,
        target=target,
        seed=seed,
        initial=initial,
        start=start,
        before=before,
        pin=pin,
        callback=callback,
        vectorized=vectorized,
        workers=workers,
        batch_size=batch_size,
        progress=progress,
        keep=keep,
        checkpoint=checkpoint,
        array=array,
        asynchronous=asynchronous,
        allow_crashes=allow_crashes,
        threads=threads,
        chains=chains,
    )
    return _search(cost, n, options, is_maximizing=False)


def maximize(
    value: Callable[..., Any], n: int | Iterable[Any], **options: Unpack[Options]
) -> Result[Any]:
    """Find the order whose value is greatest. It takes the same keywords as `minimize`.

    In a pair, fewer violations are still better. An order that is not allowed has minus infinity.
    """
    _checks.known_keywords("maximize", options, Options)
    return _search(value, n, options, is_maximizing=True)


def _search(
    cost: Callable[..., Any], n: int | Iterable[Any], options: Options, *, is_maximizing: bool
) -> Result[Any]:
    _checks.function("the cost", cost)
    items = _search_options.items_of(n)
    settings = _search_options.native_options(items, options, is_maximizing=is_maximizing)
    on_improvement = _on_improvement(options.get("callback"), items)
    crash_cost = (
        (-math.inf if is_maximizing else math.inf) if options.get("allow_crashes") else None
    )
    with ExitStack() as stack:
        progress = stack.enter_context(Progress(options.get("progress"), "evaluations"))
        callbacks = {
            "on_improvement": on_improvement,
            "on_tick": lambda done, best: progress.show(done, settings["evaluations"], best),
            "describe": partial(_search_options.describe, items),
        }
        wants_array = options.get("array")
        job = _workers.Job(
            cost,
            items,
            _compiled.is_numba(cost) if wants_array is None else wants_array,
            crash_cost,
        )
        if options.get("asynchronous"):
            pool = stack.enter_context(
                _workers.pool(job, options.get("workers", 1), _batch_size(options))
            )
            found, error = _asynchronous.minimize(pool, settings, callbacks)
        else:
            found, error = _native.minimize(_native_cost(job, options, stack), settings, callbacks)
    result = None if found is None else _search_options.result(items, found)
    if error is not None:
        if result is None and crash_cost is not None and isinstance(error, ValueError):
            error.add_note(
                "the cost may have crashed each time; without allow_crashes, it says why"
            )
        raise_with_best(error, result)
    assert result is not None
    return result


def _batch_size(options: Options) -> int | None:
    return _checks.optional_whole("batch_size", options.get("batch_size"), 1, MAX_BATCH_SIZE)


def _native_cost(job: _workers.Job, options: Options, stack: ExitStack) -> dict[str, Any]:
    """The function for the search to call, under a key that says what it takes."""
    size = _batch_size(options)
    workers = options.get("workers", 1)
    threads = _workers.count("threads", options.get("threads", 1))
    chains = (
        _checks.optional_whole("chains", options.get("chains"), 1, _checks.MAX_THREADS) or threads
    )
    is_in_batches = bool(options.get("vectorized")) or workers != 1 or size is not None
    if chains > 1 or _compiled.is_c_function(job.cost):
        if is_in_batches:
            raise ValueError(
                "a C function or threads= goes with none of vectorized, workers and batch_size"
            )
        compiled = stack.enter_context(_compiled.address(job.cost, job.items, job.crash_cost))
        return {"compiled": compiled, "threads": threads, "chains": chains}
    if options.get("vectorized"):
        if workers != 1:
            raise ValueError("give either vectorized=True or workers=, and not both")
        return {
            "of_batch": _batches.vectorized(job),
            "batch_size": size or _batches.VECTORIZED_BATCH_SIZE,
        }
    if callable(workers):
        costs = _batches.in_turn(job) if workers is map else _batches.mapped(job, workers)
        return {"of_batch": costs, "batch_size": size or MAP_BATCH_SIZE}
    if not isinstance(workers, int | np.integer) or _workers.count("workers", workers) > 1:
        pool = stack.enter_context(_workers.pool(job, workers, size))
        return {"of_batch": _batches.pooled(pool), "batch_size": size or pool.size}
    if size is not None:
        return {"of_batch": _batches.in_turn(job), "batch_size": size}
    if job.wants_array:
        return {"of_array": job.cost if job.items.are_indexes and job.crash_cost is None else job}
    return {
        "of_list": job.cost if job.crash_cost is None else job.guarded,
        "items": job.items.values,
    }


def _on_improvement(
    callback: Callable[[Result[Any]], object] | None, items: Items[Any]
) -> Callable[[list[int], Any, int], object] | None:
    if callback is None:
        return None
    _checks.function("callback", callback)

    def tell(indices: list[int], cost: Any, evaluations: int) -> object:
        try:
            answer = callback(Result(items.at(indices), indices, cost, evaluations, "running", []))
        except StopIteration:
            return True
        # A callback that only logs may return anything, such as the count from a `write`.
        return isinstance(answer, bool | np.bool_) and answer

    return tell

"""The search for a cost of your own."""

import numbers
import re
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sized
from contextlib import ExitStack
from typing import Any, TypedDict, Unpack

import numpy as np

from . import _batches, _checks, _native
from ._items import Items, listed
from ._progress import Progress
from ._results import Result, raise_with_best

MAX_LENGTH = 2**21
MAX_BATCH_SIZE = 65_536


class Options(TypedDict, total=False):
    evaluations: float | None
    time_limit: float | None
    target: float | tuple[float, float] | None
    seed: int | None
    start: Iterable[Any] | Result[Any] | None
    before: Iterable[tuple[Any, Any]] | None
    pin: Mapping[Any, int] | Iterable[tuple[Any, int]] | None
    callback: Callable[[Result[Any]], object] | None
    vectorized: bool
    workers: int | _batches.Map
    batch_size: int | None
    progress: bool | None


def minimize(
    cost: Callable[[Any], Any],
    n: int | Iterable[Any],
    *,
    evaluations: float | None = None,
    time_limit: float | None = None,
    target: float | tuple[float, float] | None = None,
    seed: int | None = 1,
    start: Iterable[Any] | Result[Any] | None = None,
    before: Iterable[tuple[Any, Any]] | None = None,
    pin: Mapping[Any, int] | Iterable[tuple[Any, int]] | None = None,
    callback: Callable[[Result[Any]], object] | None = None,
    vectorized: bool = False,
    workers: int | _batches.Map = 1,
    batch_size: int | None = None,
    progress: bool | None = None,
) -> Result[Any]:
    """Find the order whose cost is least. There is nothing to tune.

    With no limit, it makes 1,000 n² evaluations (at least 50,000) or runs for ten seconds,
    whichever is less. One seed gives one result, unless the time limit ends the search.

    Parameters
    ----------
    cost
        Takes a new list of the items, and returns a number. It may return infinity for an order
        that is not allowed, or a `(violations, cost)` pair, in which fewer violations come first.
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
    start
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
        or for a `map` the number of cores. It changes the result, as the seed does.
    progress
        Whether to show progress after the first second. By default a terminal or notebook does.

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
        start=start,
        before=before,
        pin=pin,
        callback=callback,
        vectorized=vectorized,
        workers=workers,
        batch_size=batch_size,
        progress=progress,
    )
    return _search(cost, n, options, is_maximizing=False)


def maximize(
    value: Callable[[Any], Any], n: int | Iterable[Any], **options: Unpack[Options]
) -> Result[Any]:
    """Find the order whose value is greatest. It takes the same keywords as `minimize`.

    In a pair, fewer violations are still better. An order that is not allowed has minus infinity.
    """
    _checks.known_keywords("maximize", options, Options)
    return _search(value, n, options, is_maximizing=True)


def _search(
    cost: Callable[[Any], Any], n: int | Iterable[Any], options: Options, *, is_maximizing: bool
) -> Result[Any]:
    _checks.function("the cost", cost)
    items = _items(n)
    settings = _limits(options) | _rules(items, options)
    limit = settings["evaluations"]
    with ExitStack() as stack:
        native_cost, batch_size = _in_batches(cost, items, options, stack)
        progress = stack.enter_context(Progress(options.get("progress"), "evaluations"))
        settings |= {
            "items": items.values,
            "is_maximizing": is_maximizing,
            "batch_size": batch_size,
            "on_improvement": _on_improvement(options.get("callback"), items),
            "on_tick": lambda done, best: progress.show(done, limit, best),
        }
        found, error = _native.minimize(native_cost, settings)
    result = None if found is None else Result(order=items.at(found["indices"]), **found)
    if isinstance(error, ValueError) and error.__traceback__ is None and result is None:
        error = _with_items_named(error, settings, items)
    if error is not None:
        raise_with_best(error, result)
    assert result is not None
    return result


def _with_items_named(error: ValueError, rules: dict[str, Any], items: Items[Any]) -> ValueError:
    """The search knows items by their indexes, so an error about the rules gets a key to those."""
    ruled = {item for pair in rules["before"] for item in pair} | {item for item, _ in rules["pin"]}
    mentioned = ruled & {int(number) for number in re.findall(r"\d+", str(error))}
    if items.are_indexes or not mentioned or not re.search("before|pin", str(error)):
        return error
    key = ", ".join(
        f"{index} is {reprlib.repr(items.values[index])}" for index in sorted(mentioned)
    )
    return ValueError(f"{error} (item {key})")


def _items(n: object) -> Items[Any]:
    if isinstance(n, np.ndarray) and n.ndim == 0:
        n = n.item()
    if isinstance(n, Mapping):
        n = n.keys()
    if isinstance(n, numbers.Number):
        return Items(list(range(_checks.whole("n", n, 0, MAX_LENGTH))))
    if isinstance(n, Sized):
        _checks.whole("the number of items", len(n), 0, MAX_LENGTH)
    return Items(listed("n", n))


def _limits(options: Options) -> dict[str, Any]:
    target = options.get("target")
    for part in target if isinstance(target, tuple) else [] if target is None else [target]:
        _checks.real("target", part)
    return {
        "evaluations": _checks.optional_whole("evaluations", options.get("evaluations"), 1),
        "time_limit": _checks.seconds("time_limit", options.get("time_limit")),
        "target": target,
        "seed": _checks.seed(options.get("seed", 1)),
    }


def _rules(items: Items[Any], options: Options) -> dict[str, Any]:
    def place(given: object) -> int:
        return _checks.whole("a place in pin", given, -len(items), len(items) - 1) % len(items)

    start = options.get("start")
    start = start.order if isinstance(start, Result) else start
    before = _checks.pairs("before", options.get("before"))
    pin = _checks.pairs("pin", options.get("pin"))
    return {
        "start": None if start is None else items.indices("start", start),
        "before": [(items.index("before", a), items.index("before", b)) for a, b in before],
        "pin": [(items.index("pin", item), place(given)) for item, given in pin],
    }


def _in_batches(
    cost: Callable[[Any], Any], items: Items[Any], options: Options, stack: ExitStack
) -> tuple[Callable[..., Any], int | None]:
    """The function for the search to call, and how many orders it takes, if it takes several."""
    size = _checks.optional_whole("batch_size", options.get("batch_size"), 1, MAX_BATCH_SIZE)
    workers = options.get("workers", 1)
    if options.get("vectorized"):
        if workers != 1:
            raise ValueError("give either vectorized=True or workers=, and not both")
        return _batches.vectorized(cost, items), size or _batches.VECTORIZED_BATCH_SIZE
    if callable(workers):
        is_plain = workers is map
        costs = _batches.in_turn(cost, items) if is_plain else _batches.mapped(cost, items, workers)
        return costs, size or _batches.cores()
    count = _batches.worker_count(workers)
    if count > 1:
        return stack.enter_context(_batches.in_processes(cost, items, count)), size or count
    if size is not None:
        return _batches.in_turn(cost, items), size
    return cost, None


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

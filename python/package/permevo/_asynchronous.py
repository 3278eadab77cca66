"""A search whose workers do not wait for one another."""

import time
from typing import Any

from . import _native
from ._solve import USUAL_TIME_LIMIT
from ._workers import Pool

TICK_SECONDS = 0.05


def minimize(
    pool: Pool, settings: dict[str, Any], callbacks: dict[str, Any]
) -> tuple["_native.Found | None", BaseException | None]:
    """It takes and returns what the native `minimize` does."""
    if settings["evaluations"] is None and settings["time_limit"] is None:
        settings = settings | {"time_limit": USUAL_TIME_LIMIT}
    search = _native.Minimizer(settings, callbacks["describe"])
    error: BaseException | None = None
    try:
        stop = _run(search, pool, callbacks)
    except BaseException as raised:
        error = raised
        stop = "interrupted" if isinstance(raised, KeyboardInterrupt) else "the cost failed"
    found = search.result()
    if found is None:
        return None, error or ValueError("no order had a finite cost")
    found["stop"] = stop or found["stop"]
    return found, error


def _run(search: _native.Minimizer, pool: Pool, callbacks: dict[str, Any]) -> str | None:
    """Returns why it stopped, unless the search knows that."""
    began = time.monotonic()
    best = None
    while True:
        while pool.has_room() and (order := search.ask(time.monotonic() - began)) is not None:
            pool.submit(order, order)
        if not pool.is_busy():
            return None
        answers = pool.answers(TICK_SECONDS)
        for order, cost in sorted(answers, key=lambda it: isinstance(it[1], BaseException)):
            if isinstance(cost, BaseException):
                raise cost
            search.tell(order, cost)
        if (found := search.result()) is None:
            continue
        callbacks["on_tick"](found["evaluations"], found["cost"])
        has_improved = found["cost"] != best
        best = found["cost"]
        tell = callbacks["on_improvement"]
        if has_improved and tell and tell(found["indices"], best, found["evaluations"]):
            return "interrupted"
        if found["stop"] == "target reached":
            return None

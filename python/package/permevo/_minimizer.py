"""The search for a caller who runs the evaluations."""

import threading
import time
from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple, Unpack

from . import _checks, _native, _search_options
from ._results import Result
from ._search_options import SearchOptions

PICKLE_FORMAT = 1


class _Event(NamedTuple):
    """A call of `ask` or `tell`, or an order that came from a checkpoint."""

    call: str
    indices: list[int]
    value: Any
    """The seconds at which it was asked for, or the cost that was told."""


class Minimizer:
    """A search that hands out orders, and is told their costs: for a queue, a cluster or a lab.

    Any number of orders may be out at once, and their costs may come in any sequence. It takes the
    keywords of `minimize` from `evaluations` to `pin`, with `keep` and `checkpoint`, and needs
    `evaluations` or `time_limit`. It can be pickled, with the orders that are out.

    >>> import permevo
    >>> search = permevo.Minimizer(["a", "b", "c"], evaluations=20)
    >>> while (order := search.ask()) is not None:
    ...     search.tell(order, order.index("c") - order.index("a"))
    >>> search.result().order
    ['c', 'b', 'a']
    """

    def __init__(
        self, n: int | Iterable[Any], *, maximize: bool = False, **options: Unpack[SearchOptions]
    ) -> None:
        _checks.known_keywords("Minimizer", options, SearchOptions)
        self._items = _search_options.items_of(n)
        self._settings = _search_options.native_options(
            self._items, options, is_maximizing=maximize
        )
        self._restore([], seconds=0.0)

    def _restore(self, events: list[_Event], seconds: float) -> None:
        """Makes the same calls again, which gives back all that the search had learnt."""
        self._lock = threading.Lock()
        self._began = time.monotonic() - seconds
        if not self._replay(events):
            # Another release may ask for other orders, so those of the old are taken as given.
            self._replay([it._replace(call="adopt") if it.call == "ask" else it for it in events])
        if (path := self._settings["checkpoint"]) is None:
            return
        saved = self._native.open_checkpoint(path)
        self._native.close_checkpoint()
        for indices, cost in saved:
            if tuple(indices) in self._out or self._adopt(indices):
                self._tell(indices, cost)
        self._native.open_checkpoint(path)

    def _replay(self, events: list[_Event]) -> bool:
        describe = partial(_search_options.describe, self._items)
        self._native = _native.Minimizer(self._settings | {"checkpoint": None}, describe)
        self._events: list[_Event] = []
        self._out: set[tuple[int, ...]] = set()
        for call, indices, value in events:
            if call == "adopt":
                self._adopt(indices)
            elif call == "ask" and self._ask(value) != indices:
                return False
            elif call == "tell" and tuple(indices) in self._out:
                self._tell(indices, value)
        return True

    def _handed_out(self, event: _Event) -> None:
        self._events.append(event)
        self._out.add(tuple(event.indices))

    def _adopt(self, indices: list[int]) -> bool:
        if is_new := self._native.adopt(indices):
            self._handed_out(_Event("adopt", indices, None))
        return is_new

    def _ask(self, seconds: float) -> list[int] | None:
        if (indices := self._native.ask(seconds)) is not None:
            self._handed_out(_Event("ask", indices, seconds))
        return indices

    def _tell(self, indices: list[int], cost: Any) -> None:
        self._events.append(_Event("tell", indices, self._native.tell(indices, cost)))
        self._out.discard(tuple(indices))

    def ask(self) -> list[Any] | None:
        """The next order to cost, or None once the budget is handed out or the search has ended."""
        with self._lock:
            indices = self._ask(time.monotonic() - self._began)
        return None if indices is None else self._items.at(indices)

    def tell(self, order: Iterable[Any], cost: Any) -> None:
        """Give the cost of an order that `ask` handed out. A cost of None says that it failed."""
        with self._lock:
            self._tell(self._as_asked(self._items.indices("the order", order)), cost)

    def _as_asked(self, indices: list[int]) -> list[int]:
        """Where items repeat, the order that is out may have their indexes in another sequence."""
        if tuple(indices) in self._out:
            return indices
        alike = (
            it
            for it in self._out
            if self._items.indices("the order", self._items.at(it)) == indices
        )
        return list(next(alike, indices))

    def fail(self, order: Iterable[Any]) -> None:
        """Say that an order has no cost. It counts as an evaluation, and as not allowed."""
        self.tell(order, None)

    def result(self) -> Result[Any] | None:
        """The best so far, or None until a cost has been finite. Its `stop` may be "running"."""
        with self._lock:
            found = self._native.result()
        return None if found is None else _search_options.result(self._items, found)

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            return {
                "format": PICKLE_FORMAT,
                "items": self._items.values,
                "settings": self._settings,
                "events": [tuple(it) for it in self._events],
                "seconds": time.monotonic() - self._began,
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > PICKLE_FORMAT:
            raise ValueError("this Minimizer was pickled by a newer permevo")
        self._items = _search_options.items_of(state["items"])
        self._settings = state["settings"]
        self._restore([_Event(*it) for it in state["events"]], state["seconds"])

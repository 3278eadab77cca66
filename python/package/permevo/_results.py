"""What the searches return."""

import html
import reprlib
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, NamedTuple, NoReturn, TypeVar

T = TypeVar("T")

_BEST = "permevo_best_so_far"
_last_best: "Result[Any] | Solution | None" = None

_abridged = reprlib.Repr()
_abridged.maxlist = 20


@dataclass(frozen=True, repr=False)
class Result(Generic[T]):
    """The best order that `minimize` or `maximize` found."""

    order: list[T]
    """The items, in that order."""
    indices: list[int]
    """The same order, as indexes into the items that were given."""
    cost: Any
    """Its cost: a number, or a (violations, cost) pair if the cost returns those."""
    evaluations: int
    """How many costs were asked for."""
    stop: str
    """Why the search ended, such as "time limit". It is "optimal" only if every order was tried."""
    history: list[tuple[int, Any]]
    """Each new best cost, after the number of the evaluation that found it."""
    best_orders: list[tuple[list[T], Any]] = field(default_factory=list)
    """The best distinct orders with their costs, best first, as many as `keep` asked for."""

    def __repr__(self) -> str:
        return (
            f"Result(cost={self.cost!r}, order={_abridged.repr(self.order)}, "
            f"evaluations={self.evaluations}, stop={self.stop!r})"
        )

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>{_history_svg(self.history)}"


def _history_svg(history: list[tuple[int, Any]]) -> str:
    """The best cost against the evaluations, as a small step chart."""
    width, height, margin = 420, 140, 20
    plain = [(at, cost[1] if isinstance(cost, tuple) else cost) for at, cost in history]
    points = [(at, cost) for at, cost in plain if abs(cost) < float("inf")]
    if len(points) < 2:
        return ""
    low = min(cost for _, cost in points)
    span = max(cost for _, cost in points) - low or 1
    last = points[-1][0]
    heights = [margin + (height - 2 * margin) * (1 - (cost - low) / span) for _, cost in points]
    steps = "".join(
        f"H{width * at / last:.1f}V{y:.1f}" for (at, _), y in zip(points, heights, strict=True)
    )
    caption = f"best cost, from {points[0][1]:.6g} to {points[-1][1]:.6g} at evaluation {last:,}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width + 2}" height="{height}">'
        f'<path d="M1,{heights[0]:.1f}{steps}" fill="none" stroke="#0072b2" stroke-width="2"/>'
        f'<text y="{height - 3}" font-size="12" fill="currentColor">{caption}</text></svg>'
    )


class Visit(NamedTuple):
    """When a trip is at one stop. With clock times or dates, in minutes from the first midnight."""

    stop: Any
    arrival: float
    wait: float
    departure: float


class Operation(NamedTuple):
    """A job's stay on a machine, in the unit of the durations and from the start of the plan."""

    job: Any
    machine: int | str
    """Its number from 1, or its heading in a flow shop's table."""
    start: float
    end: float
    lateness: float | None
    """The end less the due time, if the job has one."""
    starts_at: str | None
    """The start as a clock time or a date, if the jobs' times were given so."""
    ends_at: str | None


@dataclass(frozen=True, repr=False)
class Solution:
    """An answer to a `Problem`. It draws itself in a notebook."""

    order: list[Any]
    """The labels of the items, in order. For an assignment, the location of each facility."""
    indices: list[int]
    """The same order, as row numbers from 0."""
    cost: float
    stop: str | None
    """Why the search ended, or None for an order that was only evaluated."""
    history: list[tuple[float, float]] = field(compare=False)
    """Each new best cost, after the second at which it was found."""
    walk: list[Any]
    """With `revisit`, every stop that is passed. Otherwise it is the order."""
    timetable: list[Any]
    """A `Visit` for each stop of a tour with time windows, or an `Operation` for each job."""
    assignment: dict[Any, Any] | None
    """For an assignment, a map from each facility to its location."""
    _draw: Callable[[], str] = field(compare=False)
    _machines: list[int] | None = field(default=None, compare=False)
    """What the library adds to each index, to fix its machine."""

    def svg(self) -> str:
        """A picture of it: a map, a matrix or a Gantt chart."""
        return self._draw()

    def __repr__(self) -> str:
        order = _abridged.repr(self.order)
        return f"Solution(cost={self.cost!r}, order={order}, stop={self.stop!r})"

    def _repr_svg_(self) -> str:
        return self.svg()

    def __getstate__(self) -> dict[str, object]:
        # The native problem cannot be pickled, so its picture goes in its place.
        return self.__dict__ | {"_draw": partial(str, self.svg())}


def best_so_far(error: BaseException | None = None) -> Result[Any] | Solution | None:
    """The best result of the search that `error` cut short, or None if it had found none.

    With no argument, it is that of the exception that is being handled, or else of the last search
    that was cut short. So after Ctrl-C, `permevo.best_so_far()` gives the result.
    """
    best: Result[Any] | Solution | None
    best = getattr(error, _BEST, None) if error else getattr(sys.exception(), _BEST, _last_best)
    return best


def raise_with_best(error: BaseException, best: Result[Any] | Solution | None) -> NoReturn:
    global _last_best
    vars(error)[_BEST] = _last_best = best
    if best is not None:
        note = f"permevo.best_so_far() returns the best order that was found, at {best.cost}"
        vars(error).setdefault("__notes__", []).append(note)
    raise error

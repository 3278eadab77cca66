"""Problems, from files and from arrays."""

import inspect
import math
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Unpack, cast

import numpy as np

from . import _checks, _frames, _tables
from ._items import Items
from ._native import Problem as NativeProblem
from ._results import Solution, Visit

if TYPE_CHECKING:
    from ._native import Answer

Path: TypeAlias = str | os.PathLike[str]

MAX_MATRIX = 10_000
MAX_FACILITIES = 1000
MAX_JOBS = 2000
# Fractions are scaled to whole numbers. These keep the costs inside the solvers' limit of 2**57.
MAX_SCALED_COST = 1e16
MAX_SCALED_TIME = 1e8


class ReadingWarning(UserWarning):
    """Something was guessed, dropped or suspicious in reading a problem or a solution."""


class TripOptions(TypedDict, total=False):
    open: bool
    start: Any
    end: Any
    revisit: bool
    earliest: Any
    latest: Any
    service: Any
    before: Iterable[tuple[Any, Any]] | None
    speed: float | None
    rules: Path | None


class FileOptions(TypedDict, total=False):
    kind: str
    columns: str | Mapping[str, str | int]
    labels: str
    header: int
    rows: str
    jobs_in: str
    decimal: str
    forbid: str | float | list[str | float]
    pick: str | int


class ReadOptions(TripOptions, FileOptions, total=False):
    pass


def warn(notes: Iterable[str]) -> None:
    """Gives each note as a warning, at the line that called into the package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    for note in notes:
        warnings.warn(note, ReadingWarning, stacklevel=level)


@dataclass(frozen=True)
class _Scaling:
    """How a problem's fractions were turned into whole numbers."""

    factor: float
    true_cost: Callable[[list[int]], float]
    is_coarse: bool

    def note(self) -> str:
        return f"fractions were scaled to whole numbers, so this shows costs times {self.factor:g}"


@dataclass(frozen=True, repr=False, eq=False)
class Problem:
    """A tour, assignment, schedule or flow shop, for `solve`, `evaluate` and `study`.

    Make one with `read`, `tour`, `points`, `assignment`, `schedule` or `flow_shop`. The data may be
    lists, arrays of any numeric type, or DataFrames, whose labels then name the items.

    A tour takes these keywords, in which stops go by their labels:

    open
        Do not return to the first stop.
    start, end
        Begin or finish at this stop. An `end` implies `open`, unless it is the start.
    revisit
        Travel between stops by the shortest paths, which may pass through other stops.
    earliest, latest, service
        Time windows: a sequence with a time for each stop, or a mapping or Series by label. None
        and NaN set no rule. The time of an edge is its cost divided by `speed`.
    before
        Pairs `(a, b)`: the trip visits `a` before `b`.
    rules
        A file of time windows and precedences.
    """

    _native: NativeProblem
    _items: Items[Any]
    _facilities: list[Any] | None = None
    _scaling: _Scaling | None = None

    @classmethod
    def read(cls, path: Path, **options: Unpack[ReadOptions]) -> "Problem":
        """Read a sheet, a workbook or a benchmark file. The reader's notes are warnings.

        Where a file is ambiguous, the error gives the keyword that settles it. The keywords are
        the command's flags: `kind` (for `--as`), `columns`, `labels`, `header`, `rows`, `jobs_in`,
        `decimal`, `forbid` and `pick`.
        """
        _checks.known_keywords("read", options, ReadOptions)
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"expected a path or a Problem, not a {type(path).__name__}")
        native = NativeProblem.read(path, _flags(options))
        items = Items(_as_numbers(native.labels()))
        return cls(native, items, items.values if native.is_assignment() else None)._posed(options)

    @classmethod
    def tour(cls, matrix: Any, *, name: str = "tour", **options: Unpack[TripOptions]) -> "Problem":
        """The cheapest trip, where `matrix[a][b]` is the cost from a to b. Infinity is no road."""
        _checks.known_keywords("tour", options, TripOptions)
        costs, labels = _tables.square("the matrix", matrix, MAX_MATRIX)
        return cls._labelled(NativeProblem.tour(name, costs), labels)._posed(options)

    @classmethod
    def points(
        cls,
        points: Any,
        *,
        geographic: bool | None = None,
        name: str = "points",
        **options: Unpack[TripOptions],
    ) -> "Problem":
        """The shortest trip through points, with a row of 1 to 3 coordinates for each.

        With `geographic`, a row is a latitude and a longitude, and costs are kilometres. In a
        DataFrame, columns named x, y, z, lat, lon, name and id are taken as such.
        """
        _checks.known_keywords("points", options, TripOptions)
        found = _frames.points(points, geographic)
        if found.is_geographic:
            native = NativeProblem.places(name, found.values)
        else:
            axes = _checks.whole("the number of coordinates", found.values.shape[1], 1, 3)
            native = NativeProblem.points(name, np.pad(found.values, [(0, 0), (0, 3 - axes)]))
        warn(found.notes)
        if _frames.is_frame(points):
            warn(_frames.unused_rules(points, dict(options)))
            options = cast(TripOptions, _frames.rules_by_row(points, dict(options)))
        return cls._labelled(native, found.labels)._posed(options)

    @classmethod
    def assignment(cls, flows: Any, distances: Any, *, name: str = "assignment") -> "Problem":
        """A quadratic assignment. An order puts facility `i` at location `order[i]`.

        It costs the sum of `flows[i][j] * distances[order[i]][order[j]]`.
        """
        flow, facilities = _tables.square("the flows", flows, MAX_FACILITIES)
        distance, locations = _tables.square("the distances", distances, MAX_FACILITIES)
        if len(flow) != len(distance):
            raise ValueError(f"there are {len(flow)} facilities, and {len(distance)} locations")
        _tables.check_finite("the flows", flow)
        _tables.check_finite("the distances", distance)
        flow_scale = _tables.Scale.of(flow, most=math.sqrt(MAX_SCALED_COST / flow.size))
        total_flow = max(float(np.abs(flow).sum()) * flow_scale.factor, 1.0)
        distance_scale = _tables.Scale.of(distance, most=min(MAX_SCALED_COST / total_flow, 1e15))
        native = NativeProblem.assignment(
            name,
            flow_scale.whole("the flows", flow),
            distance_scale.whole("the distances", distance),
        )
        problem = cls._labelled(native, locations)
        problem = replace(problem, _facilities=facilities or list(range(len(flow))))
        true_cost = partial(_assignment_cost, flow.copy(), distance.copy())
        return problem._scaled(flow_scale, distance_scale, true_cost)

    @classmethod
    def schedule(
        cls,
        durations: Any,
        due: Any,
        weights: Any = 1,
        *,
        setups: Any = None,
        first_setups: Any = 0,
        name: str = "schedule",
    ) -> "Problem":
        """Jobs on one machine. Each costs its weight for each unit of time that it is late.

        A job that is never late is due at infinity.
        `setups[a][b]` is the time to get ready for job b after job a, and `first_setups[b]` the
        time when b is first. Series and mappings are matched with `durations` by their labels.
        """
        labels = (
            list(durations) if isinstance(durations, Mapping) else _tables.index_labels(durations)
        )
        if not hasattr(durations, "__len__"):
            raise TypeError(f"durations must have a value for each job, not be {durations!r}")
        count = _checks.whole("the number of jobs", len(durations), 1, MAX_JOBS)
        items = Items(labels or list(range(count)))
        given = {
            "durations": durations,
            "due": due,
            "weights": weights,
            "first_setups": first_setups,
        }
        columns = {key: _tables.for_each_item(key, data, items) for key, data in given.items()}
        columns["setups"] = _setups(setups, items)
        due_time = columns.pop("due")
        for key, values in columns.items():
            _tables.check_finite(key, values)
            _tables.check_not_negative(key, values)

        duration, weight, first, between = (values.copy() for values in columns.values())
        setup = np.vstack([between, first])
        horizon = math.ceil(duration.sum() + count * setup.max())
        # No job can end later, and a huge due time would leave the other times few digits.
        due_time = np.minimum(due_time, horizon)
        _tables.check_finite("due", due_time)
        times = _tables.Scale.of(duration, due_time, setup, most=MAX_SCALED_TIME)
        span = float(horizon + np.abs(due_time).max()) * times.factor
        most_weight = min(max(MAX_SCALED_COST / count / max(span, 1.0), 10.0), MAX_SCALED_TIME)
        weight_scale = _tables.Scale.of(weight, most=most_weight)
        jobs = zip(
            times.whole("durations", duration).tolist(),
            times.whole("due", due_time).tolist(),
            weight_scale.whole("weights", weight).tolist(),
            strict=True,
        )
        native = NativeProblem.schedule(name, list(jobs), times.whole("setups", setup))
        true_cost = partial(_weighted_tardiness, duration, due_time, weight, setup)
        return cls._labelled(native, labels)._scaled(times, weight_scale, true_cost)

    @classmethod
    def flow_shop(cls, times: Any, *, name: str = "flow shop") -> "Problem":
        """Jobs that each pass every machine in turn, for the earliest finish.

        `times` has a row for each job, with its time on each machine. In a DataFrame, a column
        named job, name or id names the jobs.
        """
        found = _frames.job_times(times)
        warn(found.notes)
        return cls._labelled(NativeProblem.flow_shop(name, found.values), found.labels)

    @property
    def name(self) -> str:
        """The name that it was given, or its file's."""
        return self._native.name()

    @property
    def labels(self) -> list[Any]:
        """What each item is called, in the order in which they were given."""
        return list(self._items.values)

    def __len__(self) -> int:
        return len(self._items)

    def __deepcopy__(self, _: object) -> "Problem":
        # It never changes, and pymoo copies an algorithm with its operators.
        return self

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self._native.reading()}>"

    @classmethod
    def _labelled(cls, native: NativeProblem, labels: _tables.Labels) -> "Problem":
        if labels is None:
            return cls(native, Items(list(range(len(native.labels())))))
        return cls(native.with_labels([str(label) for label in labels]), Items(labels))

    def _scaled(
        self, first: _tables.Scale, second: _tables.Scale, true_cost: Callable[[list[int]], float]
    ) -> "Problem":
        if not first.changes_values and not second.changes_values:
            return self
        is_coarse = first.is_coarse or second.is_coarse
        if is_coarse:
            warn(["the values differ so much in size that the search sees the small ones rounded"])
        return replace(self, _scaling=_Scaling(first.factor * second.factor, true_cost, is_coarse))

    def _posed(self, options: TripOptions) -> "Problem":
        """The same problem, with the ends and the rules that `options` ask for."""

        def stop(key: str, label: Any) -> int | None:
            return None if label is None else self._items.index(key, label)

        def times(key: str, data: Any) -> list[tuple[int, float]]:
            values = [] if data is None else _tables.for_each_item(key, data, self._items).tolist()
            return [(index, time) for index, time in enumerate(values) if not math.isnan(time)]

        speed = options.get("speed")
        before = _checks.pairs("before", options.get("before"))
        trip = {
            "open": bool(options.get("open")),
            "start": stop("start", options.get("start")),
            "end": stop("end", options.get("end")),
            "revisit": bool(options.get("revisit")),
            "rules": options.get("rules"),
            "earliest": times("earliest", options.get("earliest")),
            "latest": times("latest", options.get("latest")),
            "service": times("service", options.get("service")),
            "before": [tuple(self._items.index("before", it) for it in pair) for pair in before],
            "speed": None if speed is None else _checks.real("speed", speed),
        }
        native = self._native.with_trip(trip)
        warn(native.notes())
        return replace(self, _native=native)

    def _cost_factor(self) -> float:
        return 1 if self._scaling is None else self._scaling.factor

    def _draw(self, indices: list[int]) -> str:
        if self._scaling is not None:
            warn([self._scaling.note()])
        return self._native.plot(indices)

    def _solution(self, answer: "Answer") -> Solution:
        warn(answer["notes"])
        indices = answer["indices"]
        order = self._items.at(indices)
        cost = answer["cost"]
        history = answer["history"]
        stop = answer["stop"]
        if self._scaling is not None:
            cost = self._scaling.true_cost(indices)
            history = [(second, scaled / self._scaling.factor) for second, scaled in history]
            if self._scaling.is_coarse and stop == "optimal":
                stop = "converged"
        visits = zip(order, answer["timetable"], strict=False)
        facilities = self._facilities
        return Solution(
            order=order,
            indices=indices,
            cost=cost,
            stop=stop,
            history=history,
            walk=self._items.at(answer["walk"]),
            timetable=[Visit(label, *times) for label, times in visits],
            assignment=None if facilities is None else dict(zip(facilities, order, strict=True)),
            _draw=partial(self._draw, list(indices)),
        )


def _flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for key in FileOptions.__annotations__:
        given = options.get(key)
        values = given if isinstance(given, list) else [] if given is None else [given]
        if isinstance(given, Mapping):
            values = [f"{role}={heading}" for role, heading in given.items()]
        flag = "as" if key == "kind" else key.replace("_", "-")
        flags += [f"--{flag}={value}" for value in values]
    return flags


def _as_numbers(labels: list[str]) -> list[Any]:
    """Labels that are all plain whole numbers, as ints."""
    is_numbered = all(it.isascii() and it.isdigit() and len(it) < 19 for it in labels)
    if is_numbered and all(str(int(label)) == label for label in labels):
        return [int(label) for label in labels]
    return labels


def _setups(data: Any, jobs: Items[Any]) -> _tables.Floats:
    if data is None:
        return np.zeros((len(jobs), len(jobs)))
    matrix, labels = _tables.square("setups", data, MAX_JOBS)
    if len(matrix) != len(jobs):
        raise ValueError(f"setups has {len(matrix)} rows, and there are {len(jobs)} jobs")
    is_by_label = labels is not None or (hasattr(data, "iloc") and 0 in jobs)
    rows = np.arange(len(jobs))
    if is_by_label:
        rows = np.argsort(jobs.indices("setups", labels or rows))
    matrix = matrix[np.ix_(rows, rows)]
    np.fill_diagonal(matrix, 0)
    return matrix


def _assignment_cost(flow: _tables.Floats, distance: _tables.Floats, order: list[int]) -> float:
    return float((flow * distance[np.ix_(order, order)]).sum())


def _weighted_tardiness(
    duration: _tables.Floats,
    due: _tables.Floats,
    weight: _tables.Floats,
    setup: _tables.Floats,
    order: list[int],
) -> float:
    finish = np.cumsum(setup[[len(order), *order[:-1]], order] + duration[order])
    return float(weight[order] @ np.maximum(finish - due[order], 0))

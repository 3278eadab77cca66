"""Problems, from files and from arrays."""

import inspect
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from . import _checks, _frames, _jobs, _posing, _tables
from ._items import Items
from ._native import Problem as NativeProblem
from ._posing import FileOptions, JobOptions, ReadOptions
from ._results import Operation, Solution, Visit

if TYPE_CHECKING:
    from ._native import Answer

MAX_MATRIX = 10_000
MAX_FACILITIES = 1000
MAX_ORDERING = 2000


class ReadingWarning(UserWarning):
    """Something was guessed, dropped or suspicious in reading a problem or a solution."""


def warn(notes: Iterable[str], category: type[Warning] = ReadingWarning) -> None:
    """Gives each note as a warning, at the line that called into the package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    for note in notes:
        warnings.warn(note, category, stacklevel=level)


@dataclass(frozen=True, repr=False, eq=False)
class Problem:
    """A tour, assignment, schedule, flow shop or ordering, for `solve`, `evaluate` and `study`.

    Make one with `read`, `tour`, `points`, `assignment`, `schedule`, `flow_shop` or `ordering`.
    The data may be lists, arrays of any numeric type, or DataFrames, whose labels then name the
    items. A DataFrame of pandas, polars or Arrow is read as its CSV file would be, and takes the
    keywords of `read`.

    A tour takes these keywords, in which stops go by their labels:

    open
        Do not return to the first stop.
    start, end
        Begin or finish at this stop. An `end` implies `open`, unless it is the start.
    revisit
        Travel between stops by the shortest paths, which may pass through other stops.
    earliest, latest, service
        Time windows: a sequence with a time for each stop, or a mapping or Series by label. A time
        is a number, a clock time such as "9:30", a timestamp or a timedelta. None and NaN set no
        rule.
    speed
        The time of an edge is its cost divided by this. It is per hour unless times are plain
        numbers, and may have its own units, as in "50 km/h".
    before
        Pairs `(a, b)`: the trip visits `a` before `b`.
    rules
        A file or a DataFrame of time windows and precedences, which may be the problem's own.
    """

    _native: NativeProblem
    _items: Items[Any]
    _facilities: list[Any] | None = None

    @classmethod
    def read(cls, path: Any, **options: Unpack[ReadOptions]) -> "Problem":
        """Read a sheet, a workbook, a benchmark file or a DataFrame. Its notes are warnings.

        Where a file is ambiguous, the error gives the keyword that settles it. The keywords are
        the command's flags: `kind` (for `--as`), `columns`, `labels`, `header`, `rows`, `jobs_in`,
        `decimal`, `forbid`, `direction`, `pick`, `hidden_rows`, `rules_pick` and `dates`, and for
        jobs `machines`, `changeovers`, `objective`, `begin` and `time_unit`.
        """
        _checks.known_keywords("read", options, ReadOptions)
        return cls._read(path, options)

    @classmethod
    def _read(cls, path: Any, options: Mapping[str, Any]) -> "Problem":
        if _frames.is_frame(path):
            return cls._of_frame("table", _frames.Frame.of(path), options)._posed(options, path)
        if not isinstance(path, str | os.PathLike):
            raise TypeError(
                f"expected a path, a DataFrame or a Problem, not a {type(path).__name__}"
            )
        native = NativeProblem.read(path, _posing.reading(options), _posing.rules_path(options))
        items = Items(_as_numbers(native.labels()))
        return cls(native, items, items.values if native.is_assignment() else None)._posed(options)

    @classmethod
    def tour(cls, matrix: Any, *, name: str = "tour", **options: Unpack[ReadOptions]) -> "Problem":
        """The cheapest trip, where `matrix[a][b]` is the cost from a to b. Infinity is no road."""
        _checks.known_keywords("tour", options, ReadOptions)
        return cls._tour(matrix, name, options)

    @classmethod
    def _tour(cls, matrix: Any, name: str, options: Mapping[str, Any]) -> "Problem":
        if not _frames.is_frame(matrix):
            _refuse_reading(options)
            costs, _ = _tables.square("the matrix", matrix, MAX_MATRIX)
            return cls._labelled(NativeProblem.tour(name, costs), None)._posed(options)
        _tables.check_side("the matrix", matrix, MAX_MATRIX + 1)
        frame = _frames.Frame.of(matrix)
        if hasattr(matrix, "iloc") and len(matrix) == len(matrix.columns):
            places, labels = _tables.columns_by_row("the matrix", matrix)
            columns = [matrix.iloc[:, place] for place in places]
            frame = _frames.Frame(list(range(len(places))), columns, labels)
        return cls._of_frame(name, frame, {"kind": "matrix", **options})._posed(options, matrix)

    @classmethod
    def points(
        cls,
        points: Any,
        *,
        geographic: bool | None = None,
        name: str = "points",
        **options: Unpack[ReadOptions],
    ) -> "Problem":
        """The shortest trip through points, with a row of 1 to 3 coordinates for each.

        With `geographic`, a row is a latitude and a longitude, and costs are kilometres. In a
        DataFrame, the headings tell the coordinates, and `name` or `id` names the rows.
        """
        _checks.known_keywords("points", options, ReadOptions)
        return cls._points(points, geographic, name, options)

    @classmethod
    def _points(
        cls, points: Any, geographic: bool | None, name: str, options: Mapping[str, Any]
    ) -> "Problem":
        if _frames.is_frame(points):
            frame = _frames.Frame.of(points)
            problem = cls._of_frame(name, frame, {"kind": "points", **options}, geographic)
            return problem._posed(options, points)
        _refuse_reading(options)
        values = _tables.numbers("the points", points, dimensions=2)
        if geographic:
            native = NativeProblem.places(name, values)
        else:
            axes = _checks.whole("the number of coordinates", values.shape[1], 1, 3)
            native = NativeProblem.points(name, np.pad(values, [(0, 0), (0, 3 - axes)]))
        return cls._labelled(native, None)._posed(options)

    @classmethod
    def assignment(cls, flows: Any, distances: Any, *, name: str = "assignment") -> "Problem":
        """A quadratic assignment. An order puts facility `i` at location `order[i]`.

        It costs the sum of `flows[i][j] * distances[order[i]][order[j]]`.
        """
        flow, facilities = _tables.square("the flows", flows, MAX_FACILITIES)
        distance, locations = _tables.square("the distances", distances, MAX_FACILITIES)
        if len(flow) != len(distance):
            raise ValueError(f"there are {len(flow)} facilities, and {len(distance)} locations")
        problem = cls._labelled(NativeProblem.assignment(name, flow, distance), locations)
        return replace(problem, _facilities=facilities or list(range(len(flow))))

    @classmethod
    def schedule(
        cls,
        durations: Any,
        due: Any = None,
        weights: Any = 1,
        *,
        release: Any = None,
        family: Any = None,
        after: Any = None,
        setups: Any = None,
        first_setups: Any = 0,
        name: str = "schedule",
        **options: Unpack[JobOptions],
    ) -> "Problem":
        """Jobs on one machine, or on several identical `machines`.

        `durations` may be a whole job sheet as a DataFrame. Otherwise it and `due`, `weights`,
        `release`, `family` and `after` each have a value for each job: in a sequence, or in a
        Series or mapping by label. A time is a number, a clock time, a timestamp or a timedelta.
        A job that is never late is due at infinity, and `after` lists the jobs that it waits for.

        `objective` is "tardiness" (weighted, and the default with due dates), "late-jobs",
        "completion", "max-lateness" or "makespan". `changeovers` has the time between two jobs on
        a machine, by families or by jobs: a DataFrame, a file, `{(a, b): time}` or a square.

        For the tardiness on one machine, `setups[a][b]` is the time to get ready for job b after
        job a, and `first_setups[b]` the time when b is first.
        """
        _checks.known_keywords("schedule", options, JobOptions)
        further = {"release": release, "family": family, "after": after}
        has_further = any(it is not None for it in further.values())
        if _frames.is_frame(durations):
            if has_further or due is not None or setups is not None or np.any(weights != 1):
                raise TypeError("a DataFrame of jobs has all of their data; see columns=")
            return cls._job_sheet(name, _frames.Frame.of(durations), options)
        items = _jobs.items_of(durations)
        times = (_tables.for_each_item("a time", it, items) for it in (durations, due))
        is_plain = due is not None and all(_posing.is_plain(it) for each in times for it in each)
        if is_plain and not has_further and all(it is None for it in options.values()):
            return cls._one_machine(name, items, (durations, due, weights), (setups, first_setups))
        if np.any(first_setups) or (setups is not None and options.get("changeovers") is not None):
            raise TypeError("with these keywords, give only changeovers=; a first job has none")
        columns = {"duration": durations, "due": due, "weight": weights, **further}
        by_job = {} if setups is None else {"changeovers": _setups(setups, items)}
        return cls._job_sheet(name, _jobs.sheet(items, columns), {**options, **by_job})

    @classmethod
    def _job_sheet(cls, name: str, frame: _frames.Frame, options: Mapping[str, Any]) -> "Problem":
        return cls._of_frame(name, frame, {"kind": "jobs", **options})._posed(options)

    @classmethod
    def _one_machine(
        cls, name: str, items: Items[Any], jobs: tuple[Any, Any, Any], times: tuple[Any, Any]
    ) -> "Problem":
        durations, due, weights = jobs
        setups, first_setups = times

        def column(key: str, data: Any) -> _tables.Floats:
            return _tables.numbers(key, _tables.for_each_item(key, data, items), dimensions=1)

        native = NativeProblem.schedule(
            name,
            column("durations", durations).tolist(),
            column("due", due).tolist(),
            column("weights", weights).tolist(),
            np.vstack([_setups(setups, items), column("first_setups", first_setups)]),
        )
        is_numbered = items.values == list(range(len(items)))
        return cls._labelled(native, None if is_numbered else items.values)

    @classmethod
    def flow_shop(
        cls, times: Any, *, name: str = "flow shop", **options: Unpack[FileOptions]
    ) -> "Problem":
        """Jobs that each pass every machine in turn, for the earliest finish.

        `times` has a row for each job, with its time on each machine. In a DataFrame, the headings
        tell which columns are machines, and one such as `job` names the rows. An `objective` is as
        for `schedule`, and takes any due dates and weights from the DataFrame's columns.
        """
        _checks.known_keywords("flow_shop", options, FileOptions)
        frame = _frames.Frame.of(times) if _frames.is_frame(times) else None
        reading = {key: value for key, value in options.items() if key != "objective"}
        if frame is None or (not reading and _tables.has_plain_columns(times)):
            _refuse_reading(reading)
            values = _tables.numbers("the times", times, dimensions=2)
            native = NativeProblem.flow_shop(name, values)
            if (objective := options.get("objective")) is not None:
                native = native.with_objective(objective)
            return cls._labelled(native, _tables.index_labels(times))
        problem = cls._of_frame(name, frame, {"kind": "flow-shop", **options})
        warn(problem._native.notes())
        return problem

    @classmethod
    def ordering(cls, gains: Any, *, name: str = "ordering") -> "Problem":
        """A linear ordering: `gains[a][b]` is gained if a comes anywhere before b.

        An order's cost is minus its total gain. The diagonal means nothing.
        """
        is_square = hasattr(gains, "iloc") and len(gains) == len(getattr(gains, "columns", ()))
        if _frames.is_frame(gains) and not is_square:
            return cls._of_frame(name, _frames.Frame.of(gains), {"kind": "ordering"})._posed({})
        matrix, labels = _tables.square("the gains", gains, MAX_ORDERING)
        matrix = np.where(np.eye(len(matrix), dtype=bool), 0.0, matrix)
        return cls._labelled(NativeProblem.ordering(name, matrix), labels)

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

    @classmethod
    def _of_frame(
        cls,
        name: str,
        frame: _frames.Frame,
        options: Mapping[str, Any],
        geographic: bool | None = None,
    ) -> "Problem":
        cells = frame.for_reader(geographic=geographic)
        native, found = NativeProblem.of_frame(name, cells, _posing.reading(options))
        names = native.labels()
        rows = slice(found["first_row"], found["first_row"] + len(names))
        if found["name_column"] is not None:
            return cls(native, Items(_tables.values(frame.columns[found["name_column"]])[rows]))
        if found["is_by_row"]:
            return cls._labelled(native, (frame.index or list(range(rows.stop)))[rows])
        by_text = {_frames.text(heading).strip(): heading for heading in frame.headings}
        are_headings = all(it in by_text for it in names)
        return cls(
            native, Items([by_text[it] for it in names] if are_headings else _as_numbers(names))
        )

    def _posed(self, options: Mapping[str, Any], source: Any = None) -> "Problem":
        """The same problem, with the ends and the rules that `options` ask for."""
        trip = _posing.trip(options, self._items, self._native.labels(), source)
        native = _jobs.with_changeovers(self._native.with_trip(trip), options.get("changeovers"))
        warn(native.notes())
        return replace(self, _native=native)

    def _solution(self, answer: "Answer") -> Solution:
        warn(answer["notes"])
        indices = answer["indices"]
        order = self._items.at(indices)
        visits = zip(order, answer["timetable"], strict=False)
        facilities = self._facilities
        return Solution(
            order=order,
            indices=indices,
            cost=answer["cost"],
            stop=answer["stop"],
            history=answer["history"],
            walk=self._items.at(answer["walk"]),
            timetable=[Visit(label, *times) for label, times in visits] or self._operations(answer),
            assignment=None if facilities is None else dict(zip(facilities, order, strict=True)),
            _draw=partial(self._native.plot, answer["entries"]),
            _machines=[entry - it for entry, it in zip(answer["entries"], indices, strict=True)],
        )

    def _operations(self, answer: "Answer") -> list[Any]:
        rows = answer["operations"]
        jobs = self._items.at([row["job"] for row in rows])
        machines = _as_numbers([row["machine"] for row in rows])
        times = [
            (it["start"], it["end"], it["lateness"], it["starts_at"], it["ends_at"]) for it in rows
        ]
        return [
            Operation(job, machine, *it)
            for job, machine, it in zip(jobs, machines, times, strict=True)
        ]


def _refuse_reading(options: Mapping[str, Any]) -> None:
    """An array needs no reading, though a sheet of rules beside it may."""
    has_rules = any(options.get(key) is not None for key in ("rules", *_posing.TIMES))
    for_rules = ("columns", "decimal", "pick", "hidden_rows", "rules_pick", "dates")
    for key, _ in _posing.reading(options):
        if not (has_rules and key in for_rules):
            raise TypeError(f"{key}= applies to a file or a DataFrame, and this is an array")


def _as_numbers(labels: list[str]) -> list[Any]:
    """Labels that are all plain whole numbers, as ints."""
    is_numbered = all(it.isascii() and it.isdigit() and len(it) < 19 for it in labels)
    if is_numbered and all(str(int(label)) == label for label in labels):
        return [int(label) for label in labels]
    return labels


def _setups(data: Any, jobs: Items[Any]) -> _tables.Floats:
    if data is None:
        return np.zeros((len(jobs), len(jobs)))
    matrix, labels = _tables.square("setups", data, _jobs.MAX_JOBS)
    if len(matrix) != len(jobs):
        raise ValueError(f"setups has {len(matrix)} rows, and there are {len(jobs)} jobs")
    is_by_label = labels is not None or (hasattr(data, "iloc") and 0 in jobs)
    rows = np.arange(len(jobs))
    if is_by_label:
        rows = np.argsort(jobs.indices("setups", labels or rows))
    matrix = matrix[np.ix_(rows, rows)]
    np.fill_diagonal(matrix, 0)
    return matrix

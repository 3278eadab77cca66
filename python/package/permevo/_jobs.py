"""Keywords for jobs and changeovers, as the sheets that the library reads."""

import os
from collections.abc import Mapping
from typing import Any

from . import _checks, _frames, _tables
from ._items import Items
from ._native import Problem as NativeProblem

MAX_JOBS = 2000


def items_of(durations: Any) -> Items[Any]:
    """The jobs, by the labels of a mapping or Series, or else by their places."""
    labels = list(durations) if isinstance(durations, Mapping) else _tables.index_labels(durations)
    if not hasattr(durations, "__len__"):
        raise TypeError(f"durations must have a value for each job, not be {durations!r}")
    count = _checks.whole("the number of jobs", len(durations), 1, MAX_JOBS)
    return Items(labels or list(range(count)))


def sheet(jobs: Items[Any], columns: Mapping[str, Any]) -> _frames.Frame:
    """A row for each job, under the headings of those `columns` that are given."""
    given = {key: data for key, data in columns.items() if data is not None}
    cells = [_tables.for_each_item(key, data, jobs) for key, data in given.items()]
    return _frames.Frame(["job", *given], [jobs.values, *cells], None)


def with_changeovers(native: NativeProblem, changeovers: Any) -> NativeProblem:
    """They are a path, a DataFrame, a mapping by pairs of labels, or a plain square."""
    if changeovers is None:
        return native
    if isinstance(changeovers, str | os.PathLike):
        return native.with_changeover_sheet(changeovers, None)
    if isinstance(changeovers, Mapping):
        labels, rows = _by_pairs(changeovers)
    elif _frames.is_frame(changeovers) and not _tables.has_plain_columns(changeovers):
        return native.with_changeover_sheet(None, _frames.Frame.of(changeovers).for_reader())
    else:
        rows, index = _tables.square("changeovers", changeovers, MAX_JOBS)
        jobs = native.labels()
        is_by_job = index is None and len(rows) == len(jobs)
        labels = jobs if is_by_job else index or list(range(len(rows)))
    return native.with_changeovers([_frames.text(label) for label in labels], rows)


def _by_pairs(times: Mapping[Any, Any]) -> tuple[list[Any], _tables.Floats]:
    """From `{(a, b): time}` or `{a: {b: time}}`. A pair that is left out takes no time."""
    pairs: dict[tuple[Any, Any], Any] = {}
    for key, value in times.items():
        if isinstance(value, Mapping):
            pairs |= {(key, second): time for second, time in value.items()}
        else:
            pairs[_checks.pairs("changeovers", [key])[0]] = value
    labels = list(dict.fromkeys(label for pair in pairs for label in pair))
    rows = [[pairs.get((first, second), 0) for second in labels] for first in labels]
    return labels, _tables.numbers("changeovers", rows, dimensions=2)

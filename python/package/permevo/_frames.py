"""Finds the names, and the coordinates or the machines, among a DataFrame's columns."""

import re
from dataclasses import dataclass, field
from typing import Any

from . import _tables

NAMES = ("name", "id", "label", "job")
LATITUDE = ("lat", "latitude")
LONGITUDE = ("lon", "lng", "long", "longitude")
NOT_MACHINES = ("due", "deadline", "priority", "weight", "release", "quantity", "total")
# Each column that may hold a rule, with the keyword that would put it to use.
RULES = {"earliest": "earliest", "latest": "latest", "service": "service", "after": "before"}


@dataclass(frozen=True)
class Table:
    values: _tables.Floats
    labels: _tables.Labels = None
    is_geographic: bool = False
    notes: list[str] = field(default_factory=list)


def is_frame(data: Any) -> bool:
    return hasattr(data, "iloc") and hasattr(data, "columns")


def _headed(frame: Any, *headings: str) -> list[Any]:
    """The columns with these headings, in the headings' order."""
    return [
        it for heading in headings for it in frame.columns if str(it).strip().lower() == heading
    ]


def _mentioning(frame: Any, *words: str) -> list[Any]:
    """The columns with one of these words in their headings, as `stop_lat` has `lat`."""
    return [it for it in frame.columns if set(re.findall("[a-z]+", str(it).lower())) & set(words)]


def _row_labels(frame: Any) -> _tables.Labels:
    """The index, unless that only numbers the rows and a column names them."""
    labels = _tables.index_labels(frame)
    names = _headed(frame, *NAMES)
    if names and all(isinstance(label, int) for label in labels or []):
        return list(frame[names[0]])
    return labels


def points(data: Any, geographic: bool | None) -> Table:
    if not is_frame(data):
        return Table(_tables.numbers("the points", data, dimensions=2), None, bool(geographic))
    on_globe = _mentioning(data, *LATITUDE) + _mentioning(data, *LONGITUDE)
    in_plane = _headed(data, "x", "y")
    others = [it for it in data.columns if it not in _headed(data, *NAMES, *RULES)]
    has_headings = any(isinstance(column, str) for column in others)
    has_degrees = len(on_globe) == 2 and len(_mentioning(data, *LATITUDE)) == 1
    is_geographic = has_degrees if geographic is None else geographic
    if has_degrees and (is_geographic or len(in_plane) < 2):
        chosen = on_globe
    elif len(in_plane) == 2:
        chosen = in_plane[::-1] if is_geographic else in_plane + _headed(data, "z")
    elif not has_headings or (len(others) <= 2 and not is_geographic):
        chosen = others
    else:
        raise ValueError(
            f"it is not clear which of the columns {others} are coordinates; "
            "name them x, y and z, or lat and lon, or give just those as an array"
        )
    is_guess = has_headings and chosen is others and others != in_plane
    notes = [f"the columns {others} were taken as coordinates"] if is_guess else []
    coordinates = _tables.numbers("the points", data[chosen], dimensions=2)
    return Table(coordinates, _row_labels(data), is_geographic, notes)


def rules_by_row(frame: Any, options: dict[str, Any]) -> dict[str, Any]:
    """The options, in which a column of `frame` goes by its rows and not by the stops' names."""
    by_row = dict(options)
    for key in RULES.values():
        given: Any = options.get(key)
        if hasattr(given, "iloc") and given.ndim == 1 and given.index.equals(frame.index):
            by_row[key] = given.to_numpy(dtype=object, na_value=None)
    return by_row


def unused_rules(frame: Any, options: dict[str, Any]) -> list[str]:
    """A note for each column that looks like a rule, and was not given as one."""
    return [
        f"the column {column!r} is ignored; to keep such a rule, give {keyword}="
        for heading, keyword in RULES.items()
        for column in _headed(frame, heading)
        if options.get(keyword) is None and options.get("rules") is None
    ]


def job_times(data: Any) -> Table:
    if not is_frame(data):
        return Table(_tables.numbers("the times", data, dimensions=2))
    others = _headed(data, *NOT_MACHINES)
    machines = [it for it in data.columns if it not in others + _headed(data, *NAMES)]
    notes = [f"the columns {others} were left out, as they are no machines"] if others else []
    times = _tables.numbers("the times", data[machines], dimensions=2)
    return Table(times, _row_labels(data), notes=notes)

"""The keywords for reading a problem, and for its ends and its rules, as the library takes them."""

import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, TypedDict

import numpy as np

from . import _checks, _frames, _tables
from ._items import Items

Path: TypeAlias = str | os.PathLike[str]

TIMES = ("earliest", "latest", "service")


class TripOptions(TypedDict, total=False):
    open: bool
    start: Any
    end: Any
    revisit: bool
    earliest: Any
    latest: Any
    service: Any
    before: Iterable[tuple[Any, Any]] | None
    speed: float | str | None
    rules: Any


class FileOptions(TypedDict, total=False):
    kind: str
    columns: str | Mapping[str, str | int | list[str | int]]
    labels: str
    header: int
    rows: str
    jobs_in: str
    decimal: str
    forbid: str | float | list[str | float]
    pick: str | int
    direction: str
    hidden_rows: str
    rules_pick: str | int
    dates: str
    begin: Any
    time_unit: str
    objective: str


class JobOptions(FileOptions, total=False):
    machines: int
    changeovers: Any


class ReadOptions(TripOptions, JobOptions, total=False):
    pass


def reading(options: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Each keyword for reading that is given, with each of its values."""

    def each(given: Any) -> list[Any]:
        if isinstance(given, Mapping):
            return [f"{role}={heading}" for role, it in given.items() for heading in each(it)]
        return given if isinstance(given, list) else [] if given is None else [given]

    return [(key, str(it)) for key in FileOptions.__annotations__ for it in each(options.get(key))]


def rules_path(options: Mapping[str, Any]) -> Path | None:
    rules = options.get("rules")
    if rules is None or _frames.is_frame(rules):
        return None
    if not isinstance(rules, str | os.PathLike):
        raise TypeError(f"rules must be a path or a DataFrame, not a {type(rules).__name__}")
    return rules


def trip(
    options: Mapping[str, Any], items: Items[Any], names: list[str], source: Any
) -> dict[str, object]:
    """`names` are the library's for the `items`, and `source` is what they were read from."""

    def stop(key: str) -> int | None:
        label = options.get(key)
        return None if label is None else items.index(key, label)

    rules = options.get("rules")
    frame = None
    if _frames.is_frame(rules):
        is_own = rules is source
        frame = (
            _frames.Frame.of(rules) if is_own else _frames.Frame.without_index(rules).with_index()
        )
    speed = options.get("speed")
    before = _checks.pairs("before", options.get("before"))
    return {
        "open": bool(options.get("open")),
        "start": stop("start"),
        "end": stop("end"),
        "revisit": bool(options.get("revisit")),
        "reading": reading(options),
        "rules": rules_path(options),
        "rules_frame": frame and frame.for_reader(),
        "before": [tuple(items.index("before", it) for it in pair) for pair in before],
        "speed": speed if isinstance(speed, str | None) else str(_checks.real("speed", speed)),
        "machines": _checks.optional_whole("machines", options.get("machines"), 1),
        "time_limit": _checks.seconds("time_limit", options.get("time_limit")),
    } | _times(options, items, names, source)


def _times(
    options: Mapping[str, Any], items: Items[Any], names: list[str], source: Any
) -> dict[str, object]:
    """Plain numbers go as they are. Clock times, dates and durations go through the reader."""

    def column(key: str) -> list[Any]:
        given = _frames.by_row(source, options[key])
        # The reader may have left out a last row that closes the trip.
        if given is not options[key]:
            given = given[: len(items)]
        return _tables.for_each_item(key, given, items)

    columns = {key: column(key) for key in TIMES if options.get(key) is not None}
    if all(is_plain(value) for values in columns.values() for value in values):
        return {"written_times": None} | {
            key: [(at, float(it)) for at, it in enumerate(columns.get(key, [])) if it is not None]
            for key in TIMES
        }
    rows = [at for at in range(len(items)) if any(it[at] is not None for it in columns.values())]
    cells = [[values[at] for at in rows] for values in [names, *columns.values()]]
    frame = _frames.Frame(["name", *columns], cells, None)
    return {"written_times": frame.for_reader()} | {key: [] for key in TIMES}


def is_plain(value: object) -> bool:
    return isinstance(value, numbers.Number | None) and not isinstance(value, np.timedelta64)

"""Finds the coordinates and the names in a table of points."""

from dataclasses import dataclass
from typing import Any

from . import _tables

LATITUDE = ("lat", "latitude")
LONGITUDE = ("lon", "lng", "long", "longitude")
RULES = ("earliest", "latest", "service", "after")


@dataclass(frozen=True)
class Points:
    coordinates: _tables.Floats
    labels: _tables.Labels
    is_geographic: bool
    notes: list[str]


def read(data: Any, geographic: bool | None) -> Points:
    if not hasattr(data, "iloc") or not hasattr(data, "columns"):
        return Points(_tables.numbers("the points", data, dimensions=2), None, bool(geographic), [])
    by_heading = {str(column).strip().lower(): column for column in data.columns}

    def columns(*headings: str) -> list[Any]:
        return [by_heading[heading] for heading in headings if heading in by_heading]

    labels = _tables.index_labels(data)
    name = columns("name")
    if name and (labels is None or all(isinstance(label, int) for label in labels)):
        labels = list(data[name[0]])
    on_globe = columns(*LATITUDE)[:1] + columns(*LONGITUDE)[:1]
    in_plane = columns("x", "y")
    others = [column for column in data.columns if column not in name + columns(*RULES)]
    is_geographic = len(on_globe) == 2 if geographic is None else geographic
    if len(on_globe) == 2 and (is_geographic or len(in_plane) < 2):
        chosen = on_globe
    elif len(in_plane) == 2:
        chosen = in_plane[::-1] if is_geographic else in_plane + columns("z")
    elif len(others) <= 2 or all(isinstance(column, int) for column in others):
        chosen = others
    else:
        raise ValueError(
            f"it is not clear which of the columns {others} are coordinates; "
            "name them x, y and z, or lat and lon, or give just those as an array"
        )
    coordinates = _tables.numbers("the points", data[chosen], dimensions=2)
    notes = [f"the columns {columns(*RULES)} are ignored, unless they are also given as keywords"]
    return Points(coordinates, labels, is_geographic, notes if columns(*RULES) else [])

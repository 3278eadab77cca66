"""DataFrames of pandas, polars and Arrow, and record arrays, as cells for the library's reader.

None of those packages is imported: each is told by its attributes.
"""

import datetime
import numbers
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import _tables

Cells: TypeAlias = _tables.Floats | list[str]


def is_frame(data: Any) -> bool:
    return _is_pandas(data) or _headings(data) is not None


def _is_pandas(data: Any) -> bool:
    return hasattr(data, "iloc") and hasattr(data, "columns")


def _headings(data: Any) -> list[Any] | None:
    if _is_pandas(data) or hasattr(data, "get_columns"):
        return list(data.columns)
    if hasattr(data, "column_names"):
        return list(data.column_names)
    names = data.dtype.names if isinstance(data, np.ndarray) and data.ndim == 1 else None
    return None if names is None else list(names)


def _column(data: Any, place: int, heading: Any) -> Any:
    if _is_pandas(data):
        return data.iloc[:, place]
    return data.column(place) if hasattr(data, "column_names") else data[heading]


@dataclass(frozen=True)
class Frame:
    headings: list[Any]
    columns: list[Any]
    index: _tables.Labels
    """The labels of the rows, unless they only count from 0."""
    has_index_column: bool = False

    @classmethod
    def of(cls, data: Any) -> "Frame":
        """With the index as its first column, unless that holds only numbers of rows."""
        frame = cls.without_index(data)
        labels = frame.index or []
        labels_columns = {text(it) for it in labels} == {text(it) for it in frame.headings}
        are_numbers = all(isinstance(label, int) for label in labels)
        return frame if are_numbers and not labels_columns else frame.with_index()

    @classmethod
    def without_index(cls, data: Any) -> "Frame":
        headings = _headings(data) or []
        columns = [_column(data, place, heading) for place, heading in enumerate(headings)]
        return cls(headings, columns, _tables.index_labels(data))

    def with_index(self) -> "Frame":
        if self.index is None:
            return self
        return Frame(["", *self.headings], [self.index, *self.columns], self.index, True)

    def for_reader(self, *, geographic: bool | None = None) -> dict[str, object]:
        return {
            "headings": [text(heading) for heading in self.headings],
            "columns": [cells(column) for column in self.columns],
            "has_index": self.has_index_column,
            "is_geographic": geographic,
        }


def cells(column: Any) -> Cells:
    """Numbers where floats hold them exactly, and otherwise text."""
    if not isinstance(column, list):
        array = np.asarray(column)
        is_exact = array.dtype.kind in "iu" and not (np.abs(array) >= _tables.MAX_EXACT).any()
        if array.ndim == 1 and (array.dtype.kind == "f" or is_exact):
            return _tables.aligned(array)
    return [text(value) for value in _tables.values(column)]


def text(value: Any) -> str:
    """A value as it would stand in a file, with nothing lost."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    if isinstance(value, list | tuple | np.ndarray):
        return "; ".join(map(text, _tables.values(value)))
    if _tables.is_missing(value):
        return ""
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        sign = "-" if value < datetime.timedelta() else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return str(float(value)).removesuffix(".0")
    return str(value)


def by_row(frame: Any, series: Any) -> Any:
    """A column of `frame`, or a part of one, as a list with a value for each row.

    Such a column goes by its rows, and not by the stops' labels. Anything else stays as it is.
    """
    if not (_is_pandas(frame) and hasattr(series, "iloc") and series.ndim == 1):
        return series
    if series.index.equals(frame.index):
        return _tables.values(series)
    is_part = series.name in frame.columns and series.index.isin(frame.index).all()
    return _tables.values(series.reindex(frame.index)) if is_part else series

"""Lists, arrays and DataFrames as arrays of numbers, with any labels that they have.

pandas is never imported: a DataFrame is whatever has `columns`, and a Series has an `index`.
"""

import math
import reprlib
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._items import Items

Floats: TypeAlias = NDArray[np.float64]
Labels: TypeAlias = list[Any] | None

MAX_EXACT = 2**53


def numbers(name: str, data: Any, dimensions: int) -> Floats:
    """`data` as floats. A missing value is NaN."""
    if hasattr(data, "iloc") and data.isna().to_numpy().any():
        data = data.astype(object).where(data.notna(), math.nan)
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError(f"the rows of {name} differ in length") from None
    if array.dtype.kind not in "biufO" or array.ndim == 0:
        raise TypeError(f"{name} must be a list or array of real numbers, not {reprlib.repr(data)}")
    if array.dtype.kind == "O":
        for value in array.flat:
            if value is not None and (isinstance(value, str) or not hasattr(value, "__float__")):
                raise TypeError(f"{name} must hold only numbers, and holds {reprlib.repr(value)}")
    if array.size == 0:
        raise ValueError(f"there are no values in {name}")
    if array.ndim != dimensions:
        raise ValueError(f"{name} must have {dimensions} dimensions, and has shape {array.shape}")
    try:
        floats = aligned(array)
    except OverflowError:
        raise ValueError(f"{name} holds a number that is too large for a float") from None
    if isinstance(data, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(data), math.nan, floats)
    return floats


def aligned(array: NDArray[Any]) -> Floats:
    """As floats that lie row by row, which a field of a record array does not."""
    return np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])


def values(column: Any) -> list[Any]:
    """The values of a column of any package, as Python's own types."""
    if isinstance(column, np.ndarray) and column.dtype.kind in "mM":
        return list(column.flat)
    for method in ("to_pylist", "tolist", "to_list"):
        if hasattr(column, method):
            listed = getattr(column, method)()
            return listed if isinstance(listed, list) else [listed]
    return list(column)


def is_missing(value: Any) -> bool:
    """Whether it is None, NaN, or pandas' NA or NaT."""
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def index_labels(data: Any) -> Labels:
    """The labels of a DataFrame's rows or of a Series, unless they only count from 0."""
    return _labels(data.index) if hasattr(data, "iloc") else None


def has_plain_columns(data: Any) -> bool:
    """Whether it is a DataFrame whose columns only count from 0."""
    return hasattr(data, "iloc") and _labels(data.columns) is None


def _labels(axis: Any) -> Labels:
    labels = list(axis)
    return None if labels == list(range(len(labels))) else labels


def square(name: str, data: Any, most: int) -> tuple[Floats, Labels]:
    """A square matrix and its labels. A DataFrame's columns are put in the order of its rows."""
    check_side(name, data, most)
    matrix = numbers(name, data, dimensions=2)
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be square, and has shape {matrix.shape}")
    if not hasattr(data, "iloc"):
        return matrix, None
    places, labels = columns_by_row(name, data)
    return aligned(matrix[:, places]), labels


def check_side(name: str, data: Any, most: int) -> None:
    shape = getattr(data, "shape", None) or (len(data) if hasattr(data, "__len__") else 0,)
    if max(shape) > most:
        raise ValueError(f"{name} has a side of {max(shape)}, and the limit is {most}")


def columns_by_row(name: str, data: Any) -> tuple[list[int], Labels]:
    """For a square DataFrame, the place of the column that goes with each row, and their labels."""
    rows = index_labels(data)
    columns = _labels(data.columns)
    # `read_csv` makes numbers of the row labels, and text of the same labels in the header.
    row_texts = [str(label) for label in data.index]
    column_of = {str(label): column for column, label in enumerate(data.columns)}
    if len(column_of) == len(data) and column_of.keys() == set(row_texts):
        if (rows is None) != (columns is None) and row_texts != list(column_of):
            raise ValueError(
                f"one axis of {name} counts from 0 and the other has those numbers shuffled, "
                "so they may or may not be labels; label both axes alike, or use to_numpy()"
            )
        return [column_of[text] for text in row_texts], rows
    if rows is None or columns is None:
        return list(range(len(data))), rows or columns
    raise ValueError(
        f"the rows and the columns of {name} must have the same distinct labels, and they have "
        f"{reprlib.repr(rows)} and {reprlib.repr(columns)}"
    )


def for_each_item(name: str, data: Any, items: Items[Any]) -> list[Any]:
    """A value for each item, or None for one that has none.

    `data` is one value for all, a sequence in the items' order, or a mapping or Series by label.
    """
    is_by_label = isinstance(data, Mapping) or (
        hasattr(data, "iloc") and (index_labels(data) or all(key in items for key in data.index))
    )
    if is_by_label:
        given = data.values() if isinstance(data, Mapping) else values(data)
        indices = [items.index(name, key) for key in list(data.keys())]
        by_index = dict(zip(indices, given, strict=True))
        if len(by_index) < len(indices):
            raise ValueError(f"{name} has more than one value for an item")
        each = [by_index.get(index) for index in range(len(items))]
    elif isinstance(data, str) or not hasattr(data, "__len__"):
        each = [data] * len(items)
    else:
        each = values(data)
    if len(each) != len(items):
        raise ValueError(f"{name} has {len(each)} values, and there are {len(items)} items")
    return [None if it is None or (np.ndim(it) == 0 and is_missing(it)) else it for it in each]

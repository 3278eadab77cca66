"""Lists, arrays and DataFrames as arrays of numbers, with any labels that they have.

pandas is never imported: a DataFrame is whatever has `columns`, and a Series has an `index`.
"""

import math
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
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
        floats = np.asarray(array, dtype=np.float64)
    except OverflowError:
        raise ValueError(f"{name} holds a number that is too large for a float") from None
    if isinstance(data, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(data), math.nan, floats)
    return floats


def index_labels(data: Any) -> Labels:
    """The labels of a DataFrame's rows or of a Series, unless they only count from 0."""
    return _labels(data.index) if hasattr(data, "iloc") else None


def _labels(axis: Any) -> Labels:
    labels = list(axis)
    return None if labels == list(range(len(labels))) else labels


def square(name: str, data: Any, most: int) -> tuple[Floats, Labels]:
    """A square matrix and its labels. A DataFrame's columns are put in the order of its rows."""
    shape = getattr(data, "shape", None) or (len(data) if hasattr(data, "__len__") else 0,)
    if max(shape) > most:
        raise ValueError(f"{name} has a side of {max(shape)}, and the limit is {most}")
    matrix = numbers(name, data, dimensions=2)
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be square, and has shape {matrix.shape}")
    if not hasattr(data, "iloc"):
        return matrix, None
    rows = index_labels(data)
    columns = _labels(data.columns)
    # `read_csv` makes numbers of the row labels, and text of the same labels in the header.
    row_texts = [str(label) for label in data.index]
    column_of = {str(label): column for column, label in enumerate(data.columns)}
    if len(column_of) == len(matrix) and column_of.keys() == set(row_texts):
        if (rows is None) != (columns is None) and row_texts != list(column_of):
            raise ValueError(
                f"one axis of {name} counts from 0 and the other has those numbers shuffled, "
                "so they may or may not be labels; label both axes alike, or use to_numpy()"
            )
        return matrix[:, [column_of[text] for text in row_texts]], rows
    if rows is None or columns is None:
        return matrix, rows or columns
    raise ValueError(
        f"the rows and the columns of {name} must have the same distinct labels, and they have "
        f"{reprlib.repr(rows)} and {reprlib.repr(columns)}"
    )


def for_each_item(name: str, data: Any, items: Items[Any]) -> Floats:
    """A value for each item, or NaN for one that has none.

    `data` is one number for all, a sequence in the items' order, or a mapping or Series by label.
    """
    is_by_label = isinstance(data, Mapping) or (
        hasattr(data, "iloc") and (index_labels(data) or all(key in items for key in data.index))
    )
    if is_by_label:
        values = np.full(len(items), math.nan)
        keys = list(data.keys())
        indices = [items.index(name, key) for key in keys]
        if len(set(indices)) < len(indices):
            raise ValueError(f"{name} has more than one value for an item")
        if keys:
            given = list(data.values()) if isinstance(data, Mapping) else data
            values[indices] = numbers(name, given, dimensions=1)
        return values
    is_one = not hasattr(data, "__len__")
    values = numbers(name, [data] * len(items) if is_one else data, dimensions=1)
    if len(values) != len(items):
        raise ValueError(f"{name} has {len(values)} values, and there are {len(items)} items")
    return values


def check_finite(name: str, values: Floats) -> None:
    for at in np.argwhere(~np.isfinite(values))[:1].tolist():
        raise ValueError(f"entry {at} of {name} is {values[tuple(at)]}; it must be a finite number")


def check_not_negative(name: str, values: Floats) -> None:
    for at in np.argwhere(values < 0)[:1].tolist():
        raise ValueError(f"entry {at} of {name} is {values[tuple(at)]}; it must be 0 or more")


@dataclass(frozen=True)
class Scale:
    """A power of ten that turns values into the whole numbers that a solver needs."""

    factor: float
    changes_values: bool = True
    is_coarse: bool = False
    """Whether a huge value has left a typical one with under five digits."""

    @classmethod
    def of(cls, *arrays: Floats, most: float) -> "Scale":
        """The least factor that makes them whole, or the greatest that keeps them to `most`."""
        sizes = np.abs(np.concatenate([array.ravel() for array in arrays]))
        if (sizes == np.round(sizes)).all():
            return cls(1.0, changes_values=False)
        greatest = min(math.floor(math.log10(most) - math.log10(sizes.max())), 300)
        for exponent in range(max(greatest - 15, 1), greatest + 1):
            scaled = sizes * 10.0**exponent
            # A 32-bit float is only this close to the decimal that it stands for.
            if np.allclose(scaled, np.round(scaled), rtol=2e-7, atol=0):
                return cls(10.0**exponent)
        typical = float(np.quantile(sizes[sizes > 0], 0.25))
        return cls(10.0**greatest, is_coarse=typical * 10.0**greatest < 1e4)

    def whole(self, name: str, values: Floats) -> NDArray[np.int64]:
        scaled = np.round(values * self.factor)
        if np.abs(scaled).max() >= MAX_EXACT:
            raise ValueError(f"{name} holds {np.abs(values).max():g}, and the limit is 2**53")
        return scaled.astype(np.int64)

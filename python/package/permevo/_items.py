"""From a user's own items or labels to their indexes."""

import contextlib
import reprlib
from collections.abc import Hashable, Iterable, Mapping, Set
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

T = TypeVar("T")


def listed(name: str, values: Any) -> list[Any]:
    """The values of a sequence or an array, as Python's own types."""
    if hasattr(values, "columns"):
        raise TypeError(
            f"{name} is a DataFrame; give its index, one of its columns or its to_numpy()"
        )
    is_unordered = isinstance(values, Set | Mapping) and not isinstance(values, type({}.keys()))
    if is_unordered or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a sequence, not {reprlib.repr(values)}")
    # `tolist` would turn dates and durations into plain numbers.
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind not in "mM":
        return list(values.tolist())
    return list(values)


def _key(item: object) -> Hashable:
    """Something hashable that is equal for equal items."""
    if type(item) in (int, str):
        return item
    if isinstance(item, np.ndarray):
        return _key(item.tolist())
    if isinstance(item, list | tuple):
        return tuple(map(_key, item))
    if isinstance(item, Mapping):
        return frozenset((key, _key(value)) for key, value in item.items())
    if isinstance(item, Set):
        return frozenset(item)
    try:
        hash(item)
    except TypeError:
        return _Unhashable(item)
    return item


class _Unhashable:
    """A key that is found by comparing it with all others of its type."""

    def __init__(self, item: object) -> None:
        self.item = item

    def __hash__(self) -> int:
        return hash(type(self.item))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Unhashable):
            return False
        # What holds arrays compares to an array, or refuses to.
        with contextlib.suppress(ValueError):
            return self.item is other.item or (self.item == other.item) is True
        return False


class Items(Generic[T]):
    """Items in their given order. They may repeat, and need not be hashable."""

    def __init__(self, values: list[T]) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    def __contains__(self, item: object) -> bool:
        return _key(item) in self._places

    @cached_property
    def _places(self) -> dict[Hashable, list[int]]:
        places: dict[Hashable, list[int]] = {}
        for index, item in enumerate(self.values):
            places.setdefault(_key(item), []).append(index)
        return places

    @cached_property
    def are_indexes(self) -> bool:
        return all(type(item) is int and item == index for index, item in enumerate(self.values))

    def _indexes_of(self, name: str, item: object) -> list[int]:
        places = self._places.get(_key(item))
        if places is None:
            known = reprlib.repr(self.values)
            raise ValueError(f"{name} names {reprlib.repr(item)}, which is not among {known}")
        return places

    def check_distinct(self, name: str) -> None:
        if not self.are_indexes and len(self._places) < len(self):
            first = next(places[0] for places in self._places.values() if len(places) > 1)
            raise ValueError(f"{name} repeats {reprlib.repr(self.values[first])}")

    def index(self, name: str, item: object) -> int:
        """The index of `item`, which the argument `name` gave."""
        first, *others = self._indexes_of(name, item)
        if others:
            raise ValueError(f"{name} names {reprlib.repr(item)}, and more than one item is that")
        return first

    def indices(self, name: str, order: object) -> list[int]:
        """The indexes of an order, which must hold each item once."""
        given = listed(name, order)
        if len(given) != len(self):
            raise ValueError(f"{name} has {len(given)} items, and must have {len(self)}")
        if (
            self.are_indexes
            and all(type(item) is int for item in given)
            and sorted(given) == self.values
        ):
            return given
        times_seen = [0] * len(self)
        indices = []
        for item in given:
            places = self._indexes_of(name, item)
            if times_seen[places[0]] == len(places):
                raise ValueError(f"{name} repeats {reprlib.repr(item)}")
            indices.append(places[times_seen[places[0]]])
            times_seen[places[0]] += 1
        return indices

    def at(self, indices: Iterable[int]) -> list[T]:
        return [self.values[index] for index in indices]

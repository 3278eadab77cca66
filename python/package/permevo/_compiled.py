"""Costs that are compiled: numba functions, and C functions from numba, ctypes or cffi."""

import ctypes
import importlib
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ._items import Items

SIGNATURE = "double cost(int64_t *order, int64_t n), whose integers may also have 32 bits"
INTEGER_CODES = "iIlLqQ"


class Address(NamedTuple):
    address: int
    is_wide: bool


def _is_from(package: str, cost: object) -> bool:
    return type(cost).__module__.partition(".")[0] == package


def is_numba(cost: object) -> bool:
    """Whether it is a function of `numba.njit`."""
    return _is_from("numba", cost) and hasattr(cost, "py_func")


def is_c_function(cost: object) -> bool:
    is_cfunc = _is_from("numba", cost) and hasattr(cost, "ctypes")
    is_of_ctypes = hasattr(cost, "argtypes") and hasattr(cost, "restype")
    return is_cfunc or is_of_ctypes or _is_from("_cffi_backend", cost)


@contextmanager
def address(cost: Any, items: Items[Any], crash_cost: float | None) -> Iterator[Address]:
    """The function stays alive until the block ends."""
    if is_numba(cost):
        if not items.are_indexes:
            raise ValueError("on threads, a cost gets indexes; give the number of items as n")
        cost = _as_cfunc(cost, math.nan if crash_cost is None else crash_cost)
    elif not is_c_function(cost):
        raise TypeError(
            "threads= needs a compiled cost, since Python runs one thread at a time; use workers="
        )
    if _is_from("_cffi_backend", cost):
        yield _of_cffi(cost)
    else:
        yield _of_ctypes(getattr(cost, "ctypes", cost))


def _as_cfunc(cost: Any, crash_cost: float) -> Any:
    numba = importlib.import_module("numba")
    types = numba.types

    def of_pointer(order: Any, length: int) -> Any:
        # C cannot raise, and a NaN ends the search.
        try:
            return cost(numba.carray(order, length))
        except Exception:
            return crash_cost

    return numba.cfunc(types.float64(types.CPointer(types.intp), types.intp))(of_pointer)


def _checked(address: int | None, sizes: list[int], *, returns_double: bool) -> Address:
    if not address or not returns_double or len(sizes) != 2 or not set(sizes) <= {4, 8}:
        raise TypeError(f"a C function must be declared as {SIGNATURE}")
    return Address(address, is_wide=sizes[0] == 8)


def _of_ctypes(function: Any) -> Address:
    def size(kind: Any) -> int:
        code = getattr(kind, "_type_", None)
        return ctypes.sizeof(kind) if isinstance(code, str) and code in INTEGER_CODES else 0

    arguments = list(function.argtypes or [])
    pointed = [getattr(it, "_type_", None) for it in arguments[:1]]
    sizes = [size(it) for it in pointed + arguments[1:]]
    pointer = ctypes.cast(function, ctypes.c_void_p).value
    return _checked(pointer, sizes, returns_double=function.restype is ctypes.c_double)


def _of_cffi(function: Any) -> Address:
    ffi = importlib.import_module("cffi").FFI()
    kind = ffi.typeof(function)
    if kind.kind != "function" or len(kind.args) != 2 or kind.args[0].kind != "pointer":
        return _checked(None, [], returns_double=False)
    integers = [kind.args[0].item, kind.args[1]]
    sizes = [
        ffi.sizeof(it)
        for it in integers
        if it.kind == "primitive" and it.cname not in ("float", "double")
    ]
    return _checked(
        int(ffi.cast("uintptr_t", function)), sizes, returns_double=kind.result.cname == "double"
    )

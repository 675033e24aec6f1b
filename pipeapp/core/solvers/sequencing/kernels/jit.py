"""How the kernels are compiled, and how they see their tables.

A kernel gets the address of one record, whose fields point at the other tables. Passing numpy arrays down
through the calls instead takes twice as long to compile.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import extending, types
from numba.core.typing.templates import AbstractTemplate, infer_global

_Function = TypeVar("_Function", bound=Callable[..., Any])

SIGNATURE = "(int64, int64)"

# The kernels allocate nothing, so they can do without reference counting.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_rewrites": True}

# numba compiles a function again for each literal or narrower integer that it is passed. This makes one type of all.
wide = cast(Callable[[int], int], np.int64)


def entry(function: _Function) -> _Function:
    """Marks a kernel that Python calls. It takes an address, and the work to do before it returns."""
    return cast(_Function, numba.njit(nogil=True, **_OPTIONS)(function))


def inner(function: _Function) -> _Function:
    """Marks a kernel that only kernels call."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


class _Rows(types.Type):  # type: ignore[misc]
    """A pointer to consecutive records."""

    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"rows({record})")


class _Record(types.Record):  # type: ignore[misc]
    """A record that may hold pointers, which numpy has no type for."""

    @property
    def dtype(self) -> np.dtype[np.void]:
        """Plain bytes of the record's size."""
        return np.dtype((np.void, self.size))


extending.register_model(_Rows)(extending.models.OpaqueModel)
extending.register_model(_Record)(extending.models.RecordModel)


class _Indexing(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: tuple[Any, ...], keywords: Any) -> Any:
        """Gives the signature for reading or storing one row."""
        rows, _, *stored = arguments
        if not isinstance(rows, _Rows):
            return None
        return types.none(rows, types.int64, rows.record) if stored else rows.record(rows, types.int64)


def _row(context: Any, builder: Any, signature: Any, arguments: tuple[Any, ...]) -> Any:
    first = builder.bitcast(arguments[0], context.get_value_type(signature.args[0].record))
    return builder.gep(first, [arguments[1]], inbounds=True)


def _store(context: Any, builder: Any, signature: Any, arguments: tuple[Any, ...]) -> Any:
    size = context.get_constant(types.intp, signature.args[0].record.size)
    numba.core.cgutils.raw_memcpy(builder, _row(context, builder, signature, arguments), arguments[2], size, 1)
    return context.get_dummy_value()


infer_global(operator.getitem)(_Indexing)
infer_global(operator.setitem)(_Indexing)
extending.lower_builtin(operator.getitem, _Rows, types.Integer)(_row)
extending.lower_builtin(operator.setitem, _Rows, types.Integer, types.Record)(_store)


def _type_of(dtype: Any) -> Any:
    if dtype.metadata:
        row = _type_of(dtype.metadata["rows"])
        return _Rows(row) if isinstance(row, types.Record) else types.CPointer(row)
    if not dtype.fields:
        return numba.from_dtype(dtype)
    fields = [(name, {"type": _type_of(part), "offset": offset}) for name, (part, offset) in dtype.fields.items()]
    return _Record(fields, dtype.itemsize, True)


def reader_of(dtype: np.dtype[np.void]) -> Callable[[int], Any]:
    """Makes a function for kernels, which gives the record at an address."""
    record = _type_of(dtype)

    def build(context: Any, builder: Any, signature: Any, arguments: tuple[Any, ...]) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(record))

    return cast(Callable[[int], Any], extending.intrinsic(lambda context, address: (record(types.int64), build)))

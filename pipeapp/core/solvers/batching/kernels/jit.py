"""How the batch search's kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.experimental import structref
from numba.extending import register_jitable

from pipeapp.core.solvers.batching.kernels.records import Tables, empty_tables

_Function = TypeVar("_Function", bound=Callable[..., Any])


# numba compiles a function again for each constant that it is passed. These make one type of them all.
number = cast(Callable[[int], int], np.int64)
flag = cast(Callable[[bool], bool], np.bool_)

SIGNATURE = (numba.typeof(empty_tables()), types.int64)


def entry(function: _Function) -> _Function:
    """Marks the kernel that Python calls. It takes the tables, and the work to do before it returns."""
    return cast(_Function, numba.njit(nogil=True, error_model="numpy")(function))


def kernel(function: _Function) -> _Function:
    """Marks a function that only other kernels call."""
    return cast(_Function, register_jitable(error_model="numpy")(function))


@structref.register
class _SharedTablesType(types.StructRef):  # type: ignore[misc]
    pass


class SharedTables(structref.StructRefProxy):  # type: ignore[misc]
    """The same fields as `Tables`, behind one pointer. Passing the tuple down instead takes far longer to compile."""


structref.define_proxy(SharedTables, _SharedTablesType, Tables._fields)

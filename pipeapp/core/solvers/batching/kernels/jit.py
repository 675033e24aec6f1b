"""How the batch search's kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

from pipeapp.core.solvers.batching.kernels.records import Tables, empty_tables

_Function = TypeVar("_Function", bound=Callable[..., Any])

# numba compiles a function again for each constant that it is passed. These make one type of them all.
number = cast(Callable[[int], int], np.int64)
flag = cast(Callable[[bool], bool], np.bool_)

_TABLES = numba.typeof(empty_tables())
SIGNATURE = (_TABLES, types.int64)

# The kernels allocate nothing, so they can do without reference counting.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_rewrites": True}


def entry(function: _Function) -> _Function:
    """Marks the kernel that Python calls. It takes the tables, and the work to do before it returns."""
    return cast(_Function, numba.njit(nogil=True, **_OPTIONS)(function))


def kernel(function: _Function) -> _Function:
    """Marks a function that only other kernels call."""
    return cast(_Function, extending.register_jitable(**_OPTIONS)(function))


class _TablesPointer(types.Type):  # type: ignore[misc]
    """The same fields as `Tables`, behind one pointer. Passing the tuple down instead takes far longer to compile."""


_POINTER = _TablesPointer("tables")
extending.register_model(_TablesPointer)(extending.models.OpaqueModel)


@extending.infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _TablesPointer

    def generic_resolve(self, _: Any, name: str) -> Any:
        """Gives the type of the table with this name."""
        return _TABLES[Tables._fields.index(name)]


@extending.lower_getattr_generic(_TablesPointer)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, _: Any, pointer: Any, name: str) -> Any:
    tables = builder.bitcast(pointer, context.get_value_type(_TABLES).as_pointer())
    return builder.load(cgutils.gep_inbounds(builder, tables, 0, Tables._fields.index(name)))


def _on_stack(context: Any, builder: Any, _: Any, arguments: tuple[Any, ...]) -> Any:
    return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), context.get_value_type(_POINTER))


# Gives a pointer to the tables, which holds until the kernel that calls this returns.
by_pointer = cast(Callable[[Tables], Tables], extending.intrinsic(lambda _, tables: (_POINTER(tables), _on_stack)))

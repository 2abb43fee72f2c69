"""The decorators that make a function a kernel.

Every function is cached by itself, as soon as it is compiled, so a run that is killed keeps its progress.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from schedport_solvers.local.compiling.store import SOURCES, StoredFunction

Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
F = TypeVar("F", bound=Callable[..., Any])

unsigned = cast(Callable[[Any], int], np.uint32)
signed = cast(Callable[[Any], int], np.int64)
"""Inside kernels, these give an integer the type that a function was compiled for."""

_numba: Any = numba
# The loops are short, so vectorising them only costs time, to compile and to run.
_numba.config.LOOP_VECTORIZE = False
if _numba.config.CPU_NAME is None:
    # Code for the plainest processor of the architecture can be shipped, and shared by unlike machines.
    _numba.config.CPU_NAME, _numba.config.CPU_FEATURES = "generic", ""


def _compiled(function: F, **options: bool) -> F:
    # Without the runtime there is no reference counting, which would dominate these short loops.
    dispatcher = _numba.njit(error_model="numpy", _nrt=False, no_cfunc_wrapper=True, **options)(function)
    if function.__module__ in SOURCES and not function.__closure__:  # else its name would not identify it
        dispatcher._cache = StoredFunction(function)
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """A function that Python calls."""
    return _compiled(function, nogil=True)


def step(function: F) -> F:
    """A function that only kernels may call."""
    return _compiled(function, no_cpython_wrapper=True)


def inlined(function: F) -> F:
    """A small step, which is merged into its callers."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)

"""The decorators that make a function a kernel.

Every function is cached by itself, as soon as it is compiled, so a run that is killed keeps its progress.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from schedport_solvers.local.kernels.cache import cache_folder

Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
F = TypeVar("F", bound=Callable[..., Any])

unsigned = cast(Callable[[Any], int], np.uint32)
signed = cast(Callable[[Any], int], np.int64)
"""Inside kernels, these give an integer the type that a function was compiled for."""

_numba: Any = numba
# The loops are short, so vectorising them only costs time, to compile and to run.
_numba.config.LOOP_VECTORIZE = False


def _compiled(function: F, **options: bool) -> F:
    folder, usual = cache_folder(), _numba.config.CACHE_DIR
    _numba.config.CACHE_DIR = str(folder)
    try:
        # Without the runtime there is no reference counting, which would dominate these short loops.
        jit = _numba.njit(
            cache=folder is not None, error_model="numpy", _nrt=False, no_cfunc_wrapper=True, **options
        )
        return cast(F, jit(function))
    finally:
        _numba.config.CACHE_DIR = usual


def kernel(function: F) -> F:
    """A function that Python calls."""
    return _compiled(function, nogil=True)


def step(function: F) -> F:
    """A function that only kernels may call."""
    return _compiled(function, no_cpython_wrapper=True)


def inlined(function: F) -> F:
    """A small step, which is merged into its callers."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)

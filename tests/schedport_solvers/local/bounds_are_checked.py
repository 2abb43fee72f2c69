"""Part of the run under NUMBA_BOUNDSCHECK=1 alone, which would pass in vain if the checks were off.

Its name keeps it out of the ordinary run, where it would read outside an array.
"""

import os

import numpy as np
import pytest

from schedport_solvers.local.kernels.jit import inlined, kernel, step


@inlined
def _cell(cells, index):
    return cells[index]


@step
def _next_cell(cells, index):
    return _cell(cells, index + 1)


@kernel
def _read_past(cells, index):
    return _next_cell(cells, index)


def test_an_index_past_the_end_raises_through_every_kind_of_kernel():
    assert os.environ.get("NUMBA_BOUNDSCHECK") == "1"
    assert _read_past(np.arange(3), 1) == 2
    with pytest.raises(IndexError):
        _read_past(np.arange(3), 2)

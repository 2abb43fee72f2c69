"""Install our patches, and make PyCSP3 fit for a process that builds model after model."""

import sys
from typing import NoReturn

import pycsp3
from pycsp3.classes.main.constraints import ConstraintExtension
from pycsp3.classes.main.variables import Variable
from pycsp3.classes.nodes import Node
from pycsp3.compiler import Compilation
from pycsp3.tools import curser, utilities

from sched_core import recording
from sched_core.bridge import (
    compiling,
    dated,
    loading,
    membership,
    misuse,
    mixing,
    posting,
    repairs,
    solving,
    sources,
)
from sched_core.bridge.document import is_empty
from sched_core.bridge.redirect import Function, redirect
from sched_core.errors import ModelError


def install() -> None:
    for part in repairs, membership, mixing, dated, misuse, posting, sources, compiling, solving:
        part.install()
    redirect(utilities.error)(_raise)
    redirect(pycsp3.clear)(_clear)
    redirect(pycsp3.end)(_at_exit)
    loading.install()  # last, since it may run the user's parser


def _raise(_: Function, message: str) -> NoReturn:
    """PyCSP3 would print the message and end the process."""
    raise ModelError(message)


def _at_exit(native: Function) -> None:
    """A script that neither compiles nor solves still gets its XCSP3 file, but not after an exception."""
    failed = hasattr(sys, "last_value")
    if not (failed or is_empty() or Compilation.string_model == "Console"):
        native()


def _clear(native: Function) -> None:
    native()
    recording.reset()
    compiling.latest = None
    for leftover in Variable.arrays, Node.all_nodes, curser.queue_in, ConstraintExtension.cache:
        leftover.clear()
    ConstraintExtension.cache_for_knowing_if_hybrid.clear()
    pycsp3._solver, Compilation.done, utilities.Error.errorOccurrence = None, False, False
    curser.OpOverrider.enable()
    membership.disable()


def clear() -> None:
    """Forget the model, PyCSP3's part included, so that another can be built."""
    pycsp3.clear()

"""PyCSP3's patch of `in`, which turns `x in {1, 2}` into a constraint and makes every other `in` much slower.

PyCSP3 applies it for good at its first variable. We apply it at the first expression too, since a scheduling
model may declare no variable, and lift it while no model is being built.
"""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager

from pycsp3 import functions
from pycsp3.dashboard import options
from pycsp3.libs.forbiddenfruit import PyTypeObject
from pycsp3.tools import curser

from sched_core.bridge.redirect import Function, redirect


def _slot(kind: type) -> ctypes.c_void_p:
    methods = PyTypeObject.from_address(id(kind)).tp_as_sequence[0]
    return ctypes.c_void_p.from_address(ctypes.addressof(methods) + type(methods).sq_contains.offset)


_SLOTS = [_slot(kind) for kind in (tuple, list, set, range)]
# Python's own functions, which are lost if PyCSP3 had patched them before we were imported.
_plain = [slot.value for slot in _SLOTS]
_patched = list(_plain) if functions.started_modeling else []


def _set(addresses: list[int | None]) -> None:
    for slot, address in zip(_SLOTS, addresses, strict=True):
        slot.value = address


def install() -> None:
    @redirect(curser.cursing)
    def _patch(native: Function) -> None:
        if not _patched:  # a second run would free callbacks that subclasses may still point to
            native()
            _patched.extend(slot.value for slot in _SLOTS)
        _set(_patched)


def enable() -> None:
    if not functions.started_modeling and not options.uncurse:
        curser.cursing()
        functions.started_modeling = True


def disable() -> None:
    _set(_plain)
    functions.started_modeling = False


@contextmanager
def plain_operators() -> Iterator[None]:
    """Switch off all of PyCSP3's overloading for a while."""
    overloaded, patched = curser.OpOverrider.activated, functions.started_modeling
    curser.OpOverrider.disable()
    disable()
    try:
        yield
    finally:
        if overloaded:
            curser.OpOverrider.enable()
        if patched:
            enable()

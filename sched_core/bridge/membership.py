"""The operator `in`, which turns `x in {1, 2}` into a constraint while a model is being built.

Python makes a Boolean of whatever `in` returns. So PyCSP3 patches the built-in containers: a test on a
variable joins a queue and counts as true, and `satisfy` later pairs each Boolean with a queued test. We keep
PyCSP3's functions for those tests, but put a gate in front of them, because they read the whole container
even when the test is an ordinary one, and because its own way of patching swallows exceptions.

PyCSP3 applies its patch for good at its first variable. We apply ours at the first expression too, since a
scheduling model may declare no variable, and lift it while no model is being built.
"""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FunctionType, GeneratorType
from typing import Any

from pycsp3 import functions
from pycsp3.classes.main.constraints import PartialConstraint, ScalarProduct
from pycsp3.classes.main.variables import Variable
from pycsp3.classes.nodes import Node
from pycsp3.dashboard import options
from pycsp3.libs.forbiddenfruit import PyTypeObject
from pycsp3.tools import curser

from sched_core.bridge import specialisation
from sched_core.bridge.redirect import Function, redirect
from sched_core.bridge.repairs import queued_tests

_KINDS = (tuple, list, set, frozenset, range)
_SCALARS = frozenset({int, str, bool, float, type(None)})
_MODEL_OBJECTS = (Variable, Node, PartialConstraint, ScalarProduct, GeneratorType)
_MOST_WITNESSES = 1000


class _Dispatching(list[Any]):
    """Python gives this class the C function that calls a `__contains__` written in Python."""

    def __contains__(self, item: object) -> bool:
        return super().__contains__(item)


def _slot(kind: type) -> ctypes.c_void_p:
    """Return the place where the interpreter finds the C function for `in` on this type."""
    methods = PyTypeObject.from_address(id(kind)).tp_as_sequence[0]
    return ctypes.c_void_p.from_address(ctypes.addressof(methods) + type(methods).sq_contains.offset)


_SLOTS = [_slot(kind) for kind in _KINDS]
_GATED = [_slot(_Dispatching).value for _ in _KINDS]
_was_patched_before_us = functions.started_modeling
# Python's own C functions are lost if PyCSP3 had patched them already. Then we keep the gates, switched off.
_PLAIN = _GATED if _was_patched_before_us else [slot.value for slot in _SLOTS]

# PyCSP3's function for each kind of container.
_recorders: dict[type, Function] = {}
# For the id of a set, a plain value that was seen in it.
_witnesses: dict[int, object] = {}
_is_on = False


def _holds_model_object(item: object) -> bool:
    if isinstance(item, (tuple, list, set, frozenset)):
        return not _SCALARS.issuperset(map(type, item)) and any(map(_holds_model_object, item))
    return isinstance(item, _MODEL_OBJECTS)


def _native_contains(native: Function, container: Any, item: object) -> Any:
    return native(container, item)


# Such a search compares expressions, and they check who asks for their truth: it must seem to be PyCSP3.
_search_as_pycsp3 = FunctionType(_native_contains.__code__, vars(curser))


def _ask_pycsp3(kind: type, native: Function, container: Any, item: object) -> Any:
    """Answer a test that may be a constraint. Only a gate calls this, so the asker is two frames up."""
    recorder, asker = _recorders[kind], sys._getframe(2)
    # When the test is no constraint after all, PyCSP3's function calls `__contains__`, which is the gate.
    if not _is_on or asker.f_code is recorder.__code__:
        return _search_as_pycsp3(native, container, item)
    waiting = len(curser.queue_in)
    answer = recorder(container, item)
    if len(curser.queue_in) > waiting:
        queued_tests.refuse_short_circuit(asker)
    return answer


def _sequence_gate(kind: Any, native: Function) -> Function:
    def contains(container: Any, item: object) -> Any:
        if type(container) is not kind:  # PyCSP3 leaves subclasses alone
            return native(container, item)
        if type(item) is int:  # `3 in [x, y]` is a constraint too
            may_be_constraint = container and isinstance(container[0], Variable)
        else:
            may_be_constraint = type(item) is not str and _holds_model_object(item)
        return _ask_pycsp3(kind, native, container, item) if may_be_constraint else native(container, item)

    return contains


def _set_gate(kind: Any, native: Function) -> Function:
    def contains(container: Any, item: object) -> Any:
        if type(item) is int or type(item) is str:  # `3 in {x, y}` is a constraint too
            if native(container, item):
                return True
            # Finding a set's first member can mean a walk through its whole table, so we remember one.
            if native(container, _witnesses.get(id(container), item)):
                return False
            may_be_constraint = type(container) is kind and _starts_with_variable(container)
        else:
            may_be_constraint = type(container) is kind and _holds_model_object(item)
        return _ask_pycsp3(kind, native, container, item) if may_be_constraint else native(container, item)

    return contains


def _starts_with_variable(members: set[Any]) -> bool:
    for member in members:
        if isinstance(member, Variable):
            return True
        if member is not None:  # a hole in an array
            if len(_witnesses) >= _MOST_WITNESSES:
                _witnesses.clear()
            _witnesses[id(members)] = member
            break
    return False


def _range_gate(kind: type, native: Function) -> Function:
    def contains(container: Any, item: object) -> Any:
        if type(item) is int or not isinstance(item, _MODEL_OBJECTS):
            return native(container, item)
        return _ask_pycsp3(kind, native, container, item)

    return contains


_GATES = {
    tuple: _sequence_gate,
    list: _sequence_gate,
    set: _set_gate,
    frozenset: _set_gate,
    range: _range_gate,
}


def _without_crash(multiply: Function) -> Function:
    """PyCSP3 also patches `*` on lists, where an exception would be a segmentation fault."""

    def multiply_or_decline(left: Any, right: Any) -> Any:
        try:
            return multiply(left, right)
        except Exception:
            return NotImplemented  # Python then raises its own TypeError for these operands

    return multiply_or_decline


def _build_gates(apply_pycsp3_patch: Function) -> None:
    """Take PyCSP3's functions as it tries to install them, and make our gates the types' `__contains__`."""
    curse = curser.curse

    def intercept(kind: type, name: str, function: Function) -> None:
        if name == "__contains__":
            _recorders[kind] = function
        elif not _was_patched_before_us:  # a second patch would free a callback that may still be in use
            curse(kind, name, _without_crash(function))

    curser.curse = intercept
    try:
        apply_pycsp3_patch()
    finally:
        curser.curse = curse
    _recorders[frozenset] = _recorders[set]  # Python compiles `x in {1, 2}` with a frozen set
    for kind, make_gate in _GATES.items():
        (attributes,) = gc.get_referents(vars(kind))  # the dict behind the read-only view
        attributes["__contains__"] = make_gate(kind, attributes["__contains__"])
        ctypes.pythonapi.PyType_Modified(ctypes.py_object(kind))


def _switch(on: bool) -> None:
    global _is_on
    _is_on = on
    _witnesses.clear()
    for slot, address in zip(_SLOTS, _GATED if on else _PLAIN, strict=True):
        slot.value = address
    specialisation.prevent(on)


def install() -> None:
    @redirect(curser.cursing)
    def _patch(native: Function) -> None:
        if not _recorders:
            _build_gates(native)
        _switch(True)

    if _was_patched_before_us:
        curser.cursing()


def enable() -> None:
    if not functions.started_modeling and not options.uncurse:
        curser.cursing()
        functions.started_modeling = True


def disable() -> None:
    _switch(False)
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

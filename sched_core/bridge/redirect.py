"""Replacing one of PyCSP3's functions for everyone who holds it."""

from collections.abc import Callable
from functools import partial
from types import FunctionType
from typing import Any

Function = Callable[..., Any]


def redirect(function: Any) -> Callable[[Function], Function]:
    """Make every call of `function` a call of the decorated one, with the original as its first argument.

    A script may have run `from pycsp3 import *` before importing us, so rebinding a name would not reach it.
    Instead, the function object gets new code.
    """

    def decorate(replacement: Function) -> Function:
        original = FunctionType(
            function.__code__, function.__globals__, function.__name__, function.__defaults__
        )
        original.__kwdefaults__, original.__doc__ = function.__kwdefaults__, function.__doc__
        key = f"_sched_core_{function.__qualname__}"
        while key in function.__globals__:  # it is redirected already, and the replacements stack
            key += "_"
        function.__globals__[key] = partial(replacement, original)
        function.__code__ = _forward.__code__.replace(co_names=(key,), co_name=function.__name__)
        function.__wrapped__ = getattr(function, "__wrapped__", original)
        return replacement

    return decorate


def _forward(*args: Any, **kwargs: Any) -> Any:
    return redirect(*args, **kwargs)  # the name that `decorate` replaces

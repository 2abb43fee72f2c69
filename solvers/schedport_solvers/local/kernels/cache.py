"""How an engine gets its kernels ready. The package `compiling` keeps their machine code."""

import fcntl
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache

from schedport_solvers.local.compiling import store
from schedport_solvers.local.compiling.folders import cache_folder


def load_kernels(group: str, call_each: Callable[[], object]) -> None:
    """Compile or load a group of kernels. Of several cold starts, one compiles while the others wait."""
    with ExitStack() as stack:

        @cache  # only the first function that is missing takes the lock
        def wait_for_turn() -> None:
            if folder := cache_folder():
                with suppress(OSError):  # some network file systems have no locks
                    fcntl.flock(stack.enter_context((folder / f"{group}.lock").open("w")), fcntl.LOCK_EX)

        store.before_compiling.append(wait_for_turn)
        stack.callback(store.before_compiling.remove, wait_for_turn)
        call_each()

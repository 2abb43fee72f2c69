"""Repairs of PyCSP3 itself, which know nothing of scheduling.

Each one steps in only where PyCSP3 would build a wrong model, so any other script compiles to the same bytes.
"""

from sched_core.bridge.repairs import definitions, gaps, literals, queued_tests, rewrites, values


def install() -> None:
    # A later patch runs first, so those before `values` are handed its copies.
    for part in gaps, rewrites, literals, values, definitions, queued_tests:
        part.install()

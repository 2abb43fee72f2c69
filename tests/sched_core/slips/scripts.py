"""Run a few lines as a user's script would run, and collect what it is warned of."""

import warnings
from pathlib import Path

import sched_core

import pycsp3  # isort: skip

HEADER = """\
from pycsp3 import *
from sched_core import *
a, b = IntervalVar("a", size=3), IntervalVar("b", size=4)
"""


def run(lines):
    """The lines start at line 1, and have the intervals `a` and `b`."""
    names = {}
    exec(HEADER, names)
    exec(compile(lines, "plan.py", "exec"), names)
    return names


def slips(lines):
    """Return the line and the text of each warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        run(lines)
        pycsp3.compile("plan.xml", verbose=-1)
    found = [each for each in caught if each.category is sched_core.ModelWarning]
    assert all(each.filename == "plan.py" for each in found)
    return [(each.lineno, str(each.message)) for each in found]


def write(lines, name="plan.py"):
    """In this file, the lines start at line 4."""
    Path(name).write_text(HEADER + lines)
    return name

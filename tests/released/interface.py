"""Describe the Python interface of the installed code, and find where it breaks an earlier description.

A description maps each module to its names. A name has its `parameters` if it can be called, its `value` if
it is a plain constant, and its `members` and `bases` if it is a class.

Describing loads PyCSP3, which patches the built-in types, so it runs in a process of its own:
`python interface.py` prints the description as JSON.
"""

import dataclasses
import enum
import inspect
import json
from importlib import import_module
from pathlib import Path

INSTANCE = Path(__file__).parent / "inputs" / "pair.xml"

MODULES = [
    "sched_core",
    "sched_core.visu",
    "schedport",
    "schedport.gantt.chart",
    "schedport.gantt.files",
    "schedport.plugin",
    "schedport.plugin.hookspecs",
    "schedport_solvers.cpsat.completion",
    "schedport_xcsp.checker",
    "schedport_xcsp.constraints",
    "schedport_xcsp.reader",
    "schedport_xcsp.rewrites",
    "schedport_xcsp.solutions",
]

OPERATORS = ["add", "sub", "mul", "floordiv", "truediv", "mod", "pow", "and", "or", "xor"]
COMPARISONS = ["lt", "le", "gt", "ge"]
PROTOCOLS = ["neg", "pos", "abs", "invert", "len", "iter", "getitem", "setitem", "call"]
SPECIAL_METHODS = {
    *(f"__{name}__" for name in OPERATORS + COMPARISONS + PROTOCOLS),
    *(f"__r{name}__" for name in OPERATORS),
    "_repr_html_",
}


def describe_interface():
    samples = {type(sample): sample for sample in _samples()}
    return {name: _describe_module(import_module(name), samples) for name in MODULES}


def _describe_module(module, samples):
    """`own` tells the module's own names from those that it merely imports."""
    described = {}
    for name in dir(module):
        value = getattr(module, name)
        if hasattr(module, "__all__"):
            own = name in module.__all__
        else:
            own = getattr(value, "__module__", None) == module.__name__
        if not name.startswith("_"):
            described[name] = {**describe(value, samples), "own": own}
    return described


def _samples():
    """Objects whose attributes are set by a constructor, and so cannot be seen on their class."""
    from sched_core import (
        CumulFunction,
        ElementArray,
        ElementMatrix,
        IntervalVar,
        SequenceVar,
        StateFunction,
        TransitionMatrix,
        clear,
        pulse,
    )
    from schedport_xcsp.reader import read_instance
    from schedport_xcsp.rewrites import Draft

    task = IntervalVar("task", start=(1, 9), end=(0, 30), size=(2, 4), intensity=[(0, 2)], granularity=2)
    other = IntervalVar("other", size=3, optional=True)
    gaps = TransitionMatrix([[0, 2], [3, 0]], name="gaps")
    yield from [
        task,
        SequenceVar([task, other], types=[1, 0], name="line"),
        pulse(task, height_min=1, height_max=3),
        CumulFunction([pulse(other, 2)], name="crew"),
        ElementArray([4, 5]),
        ElementMatrix([[1, 2], [3, 4]], last_value=7, absent_value=8),
        gaps,
        StateFunction("oven", transitions=gaps, initial_state=1),
        Draft(read_instance(INSTANCE)),
    ]
    clear()


def describe(value, samples):
    if inspect.isclass(value):
        return _describe_class(value, samples.get(value))
    return _describe_attribute(value)


def _describe_attribute(value):
    if inspect.isroutine(value) and callable(value):
        return _call_of(value)
    return {"value": _plain(value)} if _is_plain(value) else {}


def _describe_class(cls, sample):
    names = {name for base in cls.__mro__ if _is_ours(base) for name in vars(base)}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    names |= set(getattr(sample, "__dict__", ()))
    owner = cls if sample is None else sample
    members = {
        name: {} if name in SPECIAL_METHODS else _describe_member(owner, name)
        for name in sorted(names)
        if name in SPECIAL_METHODS or not name.startswith("_")
    }
    standard_bases = ("builtins", "collections.abc")
    bases = [base.__name__ for base in cls.__mro__ if base.__module__ in standard_bases]
    call = {} if issubclass(cls, enum.Enum) else _call_of(cls)
    return {**call, "members": members, "bases": bases}


def _describe_member(owner, name):
    if inspect.isclass(owner) and name in getattr(owner, "__dataclass_fields__", ()):
        return {}  # its default is among the constructor's
    return _describe_attribute(getattr(owner, name, None))


def _is_ours(cls):
    return cls.__module__.startswith("sched")


def _call_of(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class, with the built-in constructor
        return {}
    return {"parameters": [_describe_parameter(each) for each in parameters if each.name != "self"]}


def _describe_parameter(parameter):
    described = {"name": parameter.name, "kind": parameter.kind.name}
    if parameter.default is parameter.empty:
        return described
    return {**described, "default": _plain(parameter.default) if _is_plain(parameter.default) else None}


def _is_plain(value):
    if isinstance(value, list | tuple):
        return all(map(_is_plain, value))
    return value is None or isinstance(value, int | float | str)


def _plain(value):
    return [_plain(each) for each in value] if isinstance(value, list | tuple) else value


def breaks(old, new, path=""):
    """Return a line for each thing that a program could do with the names `old`, and cannot with `new`."""
    found = []
    for name, was in old.items():
        where = f"{path}{name}"
        if name not in new:
            found.append(f"{where} is gone")
            continue
        now = new[name]
        if "value" in was and was["value"] != now.get("value", ...):
            found.append(f"{where} is no longer {was['value']!r}")
        if "parameters" in was:
            found += [f"{where}: {fault}" for fault in _call_breaks(was["parameters"], now.get("parameters"))]
        lost_bases = [base for base in was.get("bases", []) if base not in now.get("bases", [])]
        found += [f"{where} is no longer a {base}" for base in lost_bases]
        found += breaks(was.get("members", {}), now.get("members", {}), f"{where}.")
    return found


def _call_breaks(old, new):
    if new is None:
        yield "it can no longer be called"
        return
    by_name = {parameter["name"]: parameter for parameter in new}
    for position, was in enumerate(old):
        name, kind = was["name"], was["kind"]
        now = by_name.get(name)
        if kind.startswith("VAR_"):
            if kind not in [parameter["kind"] for parameter in new]:
                yield f"*{name} is gone"
        elif now is None:
            yield f"the argument {name} is gone"
        elif now["kind"] not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is passed in another way"
        elif kind != "KEYWORD_ONLY" and new.index(now) != position:
            yield f"{name} has moved"
        elif "default" in was and "default" not in now:
            yield f"{name} has lost its default"
        elif _default_differs(was.get("default"), now.get("default")):
            yield f"{name} has another default"
    known = {parameter["name"] for parameter in old}
    for name, now in by_name.items():
        if name not in known and "default" not in now and not now["kind"].startswith("VAR_"):
            yield f"{name} is a new argument without a default"


def _default_differs(old, new):
    """None stands for "not given", and so for whatever the function then takes."""
    return old is not None and new is not None and old != new


if __name__ == "__main__":
    print(json.dumps(describe_interface()))

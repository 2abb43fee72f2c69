"""The functions and classes of commit 8901e16 are at the same paths, and take the same arguments."""

import json

import pytest

from tests.released import interface
from tests.released.observations import STORED, python_interface


def released(module):
    entries = map(json.loads, (STORED / "names.jsonl").read_text().splitlines())
    return {entry["name"]: entry for entry in entries if entry["module"] == module}


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return python_interface(tmp_path_factory.mktemp("interface"))


@pytest.mark.parametrize("module", interface.MODULES)
def test_a_module_keeps_its_names(today, module):
    assert released(module)
    assert interface.breaks(released(module), today[module]) == []


@pytest.mark.parametrize("module", ["sched_core", "sched_core.visu", "schedport", "schedport.plugin"])
def test_a_star_import_gives_the_same_names(today, module):
    assert [name for name in released(module) if not today[module][name]["own"]] == []


def test_the_published_signatures_hold(today, shared):
    published = json.loads((shared / "released" / "signatures.json").read_text())
    for module, names in published.items():
        assert names.keys() <= released(module).keys() & today[module].keys()
        for name, arguments in names.items():
            if arguments and name != "Status":  # those of an enumeration are Python's own
                stored = [parameter["name"] for parameter in released(module)[name]["parameters"]]
                assert stored == arguments, name


def described(value):
    return {"f": interface.describe(value, samples={})}


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a, b=1, *, c=2: 0, None),
        (lambda a=0, b=None, c=2, d=3, **more: 0, None),
        (lambda a, b=1: 0, "the argument c is gone"),
        (lambda a, new=0, b=1, *, c=2: 0, "b has moved"),
        (lambda a, *, b=1, c=2: 0, "b is passed in another way"),
        (lambda a, b, *, c=2: 0, "b has lost its default"),
        (lambda a, b=5, *, c=2: 0, "b has another default"),
        (lambda a, b=1, *, c=2, d: 0, "d is a new argument without a default"),
        (7, "it can no longer be called"),
    ],
)
def test_the_comparison_tells_a_break_from_an_extension(changed, fault):
    found = interface.breaks(described(lambda a, b=1, *, c=2: 0), described(changed))
    assert found == ([f"f: {fault}"] if fault else [])


def test_the_comparison_looks_into_classes():
    old = {"C": {"bases": ["ValueError"], "members": {"size": {"value": 2}, "name": {}}}}
    new = {"C": {"bases": [], "members": {"size": {"value": 3}}}}
    faults = ["C is no longer a ValueError", "C.size is no longer 2", "C.name is gone"]
    assert interface.breaks(old, new) == faults

"""The Prolog facts of CSPLib problem 73."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from schedport_models.reading.numbers import to_integer
from schedport_models.reading.text import Line, quote, read_comments, read_lines, skip_title

_NAME = r"'[^']+'|\w+"
_FIELDS = {
    "name": rf"({_NAME})",
    "number": r"([^\s,()]+)",
    "list": rf"\[\s*((?:(?:{_NAME})\s*(?:,\s*|(?=\])))*)\]",
}
_SHAPES = {
    "test": ("name", "number", "list", "list", "name", "number"),
    "embedded_board": ("name",),
    "resource": ("name", "number"),
    "testsetup": ("name", "number"),
}
_FACTS = {
    kind: re.compile(rf"{kind}\(\s*" + r"\s*,\s*".join(_FIELDS[field] for field in shape) + r"\s*\)\s*\.")
    for kind, shape in _SHAPES.items()
}
# The public files state their counts in comments only. Without them, a cut file would look complete.
_STATED_COUNT = re.compile(r"%\s*Number\s+of\s+(tests|machines)\s*:\s*(\d{1,9})")


class Test(NamedTuple):
    name: str
    duration: int
    machines: list[str]
    resources: list[str]


@dataclass(frozen=True)
class Laboratory:
    tests: list[Test]
    machines: list[str]
    resources: list[str]

    @property
    def heaviest_load(self) -> int:
        """No schedule is shorter than the machines' mean work, or than tests that all exclude each other."""
        work: dict[frozenset[str], int] = {}
        for test in self.tests:
            locks = frozenset(test.resources + (test.machines if len(test.machines) == 1 else []))
            work[locks] = work.get(locks, 0) + test.duration
        bound = -(-sum(work.values()) // len(self.machines))
        greediest = sorted(filter(None, work), key=lambda locks: (len(locks), work[locks]), reverse=True)
        for lock in [None, *self.resources, *self.machines]:
            rivals = [locks for locks in greediest if lock in locks]
            for locks in greediest:
                if lock not in locks and not any(map(locks.isdisjoint, rivals)):
                    rivals.append(locks)
            bound = max(bound, sum(work[locks] for locks in rivals))
        return bound


Facts = dict[str, tuple[Line, tuple[str, ...]]]


def read(path: Path) -> Laboratory:
    lines = skip_title(
        read_lines(path), re.compile(r"\w+\(|.*\)\s*\.$").match, "Prolog facts such as test(...)"
    )
    facts = _facts(lines)
    machines, resources = list(facts["embedded_board"]), list(facts["resource"])
    for name, (line, (capacity,)) in facts["resource"].items():
        if name in machines:
            raise line.error(f"{quote(name)} names both a machine and a resource")
        to_integer(capacity, line, "the capacity of a resource", 1, 1)
    for line, (setup,) in facts["testsetup"].values():
        to_integer(setup, line, "the setup time", 0, 0)
    tests = []
    for name, (line, (duration, allowed, needed, _, last)) in facts["test"].items():
        to_integer(last, line, "the last field of a test", 1, 1)
        hosts = _known(allowed, machines, "machine", line) or machines
        tests.append(
            Test(
                name,
                to_integer(duration, line, "a duration"),
                hosts,
                _known(needed, resources, "resource", line),
            )
        )
    if not tests or not machines:
        raise lines[-1].error(f"the file ends without any {'embedded_board' if tests else 'test'}(...)")
    found = {"tests": len(tests), "machines": len(machines)}
    for line in read_comments(path):
        if (stated := _STATED_COUNT.match(line.text)) and int(stated[2]) > found[stated[1]]:
            raise line.error(
                f"this comment announces {stated[2]} {stated[1]}, but the file holds {found[stated[1]]}"
            )
    return Laboratory(tests, machines, resources)


def _facts(lines: list[Line]) -> dict[str, Facts]:
    """Return each fact's line and further fields, by kind and name."""
    facts: dict[str, Facts] = {kind: {} for kind in _SHAPES}
    for line in lines:
        kind = line.text.partition("(")[0]
        if kind not in _SHAPES:
            raise line.error(f"expected one of {', '.join(_SHAPES)}, but found {quote(line.text)}")
        if not (fact := _FACTS[kind].fullmatch(line.text)):
            raise line.error(f"expected {kind}({', '.join(_SHAPES[kind])}). but found {quote(line.text)}")
        name = fact[1].strip("'")
        if name in facts[kind]:
            raise line.error(f"{kind} {quote(name)} is given twice")
        facts[kind][name] = line, fact.groups()[1:]
    return facts


def _known(listed: str, declared: list[str], kind: str, line: Line) -> list[str]:
    names = dict.fromkeys(name.strip("'") for name in re.findall(_NAME, listed))
    for name in names:
        if name not in declared:
            raise line.error(f"the {kind} {quote(name)} is not declared")
    return list(names)

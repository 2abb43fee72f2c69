"""A compiled model: the instance that is the truth for a run, and the way back to the user's names."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from schedport.result import Interval, Solution
from schedport_xcsp.checker import evaluate
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.reader import read_instance
from schedport_xcsp.terms import Term, op, parse_term, term_text


@dataclass(frozen=True)
class Problem:
    """`manifest` is what `sched_core.export` wrote. It is empty for an XCSP3 file."""

    path: Path
    instance: Instance
    manifest: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def from_folder(cls, folder: Path) -> "Problem":
        path = folder / "instance.xml"
        return cls(path, read_instance(path), json.loads((folder / "manifest.json").read_bytes()))

    @property
    def warnings(self) -> list[str]:
        """The likely slips in the model, each with its file and line."""
        return list(self.manifest.get("warnings", []))

    @cached_property
    def intervals(self) -> dict[str, tuple[Term, ...]]:
        """The start, end and presence of each interval."""
        return {
            name: tuple(map(parse_term, terms)) for name, terms in self.manifest.get("intervals", {}).items()
        }

    @cached_property
    def own_variables(self) -> list[str]:
        if "variables" not in self.manifest:
            return list(self.instance.variables)
        declared = dict.fromkeys(self.manifest["variables"])
        return [name for name in self.instance.variables if name.partition("[")[0] in declared]

    def visible_terms(self) -> tuple[str, ...]:
        """Return terms whose values differ exactly when two solutions look different to the user."""
        terms: list[Term] = [*self.own_variables]
        for start, end, present in self.intervals.values():
            terms += [start, end] if present == 1 else [op("if", present, time, -1) for time in (start, end)]
        return tuple(map(term_text, terms))

    def decode(self, values: Values) -> Solution:
        intervals = {
            name: Interval(evaluate(start, values), evaluate(end, values))
            if evaluate(present, values)
            else None
            for name, (start, end, present) in self.intervals.items()
        }
        symbols, symbolic = self.instance.symbols, self.instance.symbolic
        own = {
            name: symbols[values[name]] if name in symbolic else values[name] for name in self.own_variables
        }
        return Solution(intervals, own)

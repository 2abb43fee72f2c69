"""The tasks of a model, and the reading of terms as values that depend on a task's mode."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from schedport_solvers.linear import Linear
from schedport_solvers.local.recognition.choices import Choices
from schedport_xcsp.terms import Op, Term, names_in

Mask: TypeAlias = int
"""A set of one task's modes, one bit each."""


def modes_in(mask: Mask) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


@dataclass
class Split:
    """A linear form as weights of starts, a part for each task that its mode decides, and a constant."""

    starts: dict[int, int]
    parts: dict[int, list[int]]
    constant: int


@dataclass
class Tasks:
    task_of: Mapping[str, int]
    """The task that each time variable starts."""
    owners: Mapping[str, int]
    choices: list[Choices]
    _masks: dict[Term, Mask] = field(default_factory=dict)
    _deciders: dict[Term, frozenset[int] | None] = field(default_factory=dict)

    def deciders(self, term: Term) -> frozenset[int] | None:
        """The tasks whose modes decide the term, or None when it takes more than modes."""
        if term not in self._deciders:
            tasks = frozenset(self.owners.get(name, -1) for name in names_in(term))
            self._deciders[term] = None if -1 in tasks else tasks
        return self._deciders[term]

    def is_attribute(self, term: Term, task: int) -> bool:
        if not isinstance(term, Op):
            return isinstance(term, int) or self.owners.get(term) == task
        deciders = self.deciders(term)
        return deciders is not None and deciders <= {task}

    def all_modes(self, task: int) -> Mask:
        return (1 << self.choices[task].size) - 1

    def modes_against(self, condition: Term, task: int) -> Mask:
        """The modes in which a condition on this task alone is false."""
        if condition not in self._masks:
            column = self.choices[task].column(condition)
            self._masks[condition] = sum(1 << mode for mode, truth in enumerate(column) if not truth)
        return self._masks[condition]

    def split(self, form: Linear) -> Split | None:
        starts: dict[int, int] = {}
        products: dict[int, list[tuple[Term, int]]] = defaultdict(list)
        constant = form.constant
        for atom, weight in form.weights.items():
            if isinstance(atom, str) and atom in self.task_of:
                starts[self.task_of[atom]] = weight
            elif (deciders := self.deciders(atom)) is None or len(deciders) > 1:
                return None
            elif deciders:
                products[min(deciders)].append((atom, weight))
            else:
                constant += weight * Choices().column(atom)[0]
        return Split(starts, {t: self.choices[t].total(terms) for t, terms in products.items()}, constant)

    def part(self, split: Split, task: int, constant: int = 0) -> list[int]:
        """The task's part of the form in each mode, plus a constant."""
        if task not in split.parts:
            return [constant] * self.choices[task].size
        return [x + constant for x in split.parts[task]]

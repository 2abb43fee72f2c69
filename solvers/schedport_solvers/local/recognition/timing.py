"""Clauses as time windows, precedences, disjunctions and budgets."""

from dataclasses import dataclass, field
from typing import NamedTuple

from schedport_solvers.linear import Linear, linear
from schedport_solvers.local.problem import NEVER, Arc, ByMode, Problem
from schedport_solvers.local.recognition.clauses import Clause
from schedport_solvers.local.recognition.evaluation import value_of
from schedport_solvers.local.recognition.tasks import Mask, Split, Tasks, modes_in
from schedport_xcsp.terms import Op, Term


class Party(NamedTuple):
    """A task in some of its modes. Two parties with lanes meet only when those are equal."""

    task: int
    modes: Mask
    lane: Term | None


class Disjunction(NamedTuple):
    """One of the two starts after the other, by a lag for each mode of the earlier one."""

    first: Party
    second: Party
    first_lags: ByMode
    second_lags: ByMode


@dataclass
class Timing:
    """Each `absorb` method tells whether every schedule of the problem will now meet what it was given."""

    tasks: Tasks
    problem: Problem
    arcs: list[tuple[Arc, Term]] = field(default_factory=list)
    """With the formula that each comes from."""
    disjunctions: list[Disjunction] = field(default_factory=list)

    def absorb_clause(self, clause: Clause, formula: Term) -> bool:
        masks: dict[int, Mask] = {}
        lanes: dict[int, Term] = {}
        splits = []
        for literal in clause:
            if isinstance(literal, Linear):
                if (split := self.tasks.split(literal)) is None:
                    return False
                splits.append(split)
            elif (deciders := self.tasks.deciders(literal)) is None:
                return False
            elif not deciders:
                if value_of(literal, {}):
                    return True
            elif len(deciders) == 1:
                (task,) = deciders
                masks[task] = masks.get(task, -1) & self.tasks.modes_against(literal, task)
            elif lanes or not (lanes := self._lanes(literal)):
                return False
        for split in [split for split in splits if not split.starts and len(split.parts) <= 1]:
            splits.remove(split)
            if not split.parts and split.constant <= 0:
                return True
            for task, part in split.parts.items():
                broken = sum(1 << mode for mode, x in enumerate(part) if x + split.constant > 0)
                masks[task] = masks.get(task, -1) & broken
        if not all(masks.values()):
            return True
        involved = sorted({*masks, *lanes, *(t for split in splits for t in (*split.starts, *split.parts))})
        parties = {t: Party(t, masks.get(t, -1) & self.tasks.all_modes(t), lanes.get(t)) for t in involved}
        if len(parties) == 1:
            return self._absorb_window(parties[involved[0]], splits)
        if len(parties) == 2 and splits and all(sorted(s.starts.values()) == [-1, 1] for s in splits):
            return self._absorb_pair(parties, splits, formula)
        return False

    def absorb_budget(self, formula: Term) -> bool:
        match formula:
            case Op("le" | "lt" | "ge" | "gt" | "eq" as name, (left, right)):
                split = self.tasks.split(linear(Op("sub", (left, right))))
            case _:
                return False
        if split is None:
            return False
        for sign in {"l": [1], "g": [-1], "e": [1, -1]}[name[0]]:
            limit = -sign * split.constant - int(name[1] == "t")
            parts = {task: [sign * x for x in part] for task, part in split.parts.items()}
            if sum(map(max, parts.values())) > limit:
                for task, part in parts.items():
                    for mode, amount in zip(self.problem.tasks[task], part, strict=True):
                        mode.spending[len(self.problem.budgets)] = amount
                self.problem.budgets.append(limit)
        return True

    def _lanes(self, literal: Term) -> dict[int, Term]:
        """Read `ne(a, b)`, where one task's mode decides each side."""
        if isinstance(literal, Op) and literal.name == "ne":
            sides = [(self.tasks.deciders(side), side) for side in literal.args]
            lanes = {min(deciders): side for deciders, side in sides if deciders and len(deciders) == 1}
            if len(lanes) == 2:
                return lanes
        return {}

    def _absorb_window(self, party: Party, splits: list[Split]) -> bool:
        """The clause says that the task starts by some time, or from some time on."""
        sides = [
            (split.starts[party.task], self.tasks.part(split, party.task, split.constant)) for split in splits
        ]
        for index in modes_in(party.modes):
            mode = self.problem.tasks[party.task][index]
            by = max((-rest[index] // weight for weight, rest in sides if weight > 0), default=None)
            since = min((-(rest[index] // weight) for weight, rest in sides if weight < 0), default=None)
            if by is None and since is None:
                mode.forbid()
            elif by is None:
                mode.release = max(mode.release, since or 0)
            elif since is None:
                mode.latest = min(mode.latest, by)
            elif by + 1 < since:
                mode.closed.append((by + 1, since - 1))
        return True

    def _absorb_pair(self, parties: dict[int, Party], splits: list[Split], formula: Term) -> bool:
        arcs = [self._arc(split, parties) for split in splits]
        first, second = parties[arcs[0].before], parties[arcs[0].after]
        if len(arcs) == 1 and first.lane is None:
            self.arcs.append((arcs[0], formula))
            return True
        if len(arcs) != 2 or arcs[0].before == arcs[1].before:
            return False
        # Where the later task's mode matters too, the longest lag is safe.
        lags = [tuple(lag + max(arc.entering) for lag in arc.leaving) for arc in arcs]
        if any(
            lag[mode] < 0 for lag, x in zip(lags, (first, second), strict=True) for mode in modes_in(x.modes)
        ):
            return False
        self.disjunctions.append(Disjunction(first, second, *lags))
        return True

    def _arc(self, split: Split, parties: dict[int, Party]) -> Arc:
        after, before = sorted(split.starts, key=split.starts.__getitem__)

        def lags(task: int, constant: int) -> ByMode:
            part, mask = self.tasks.part(split, task, constant), parties[task].modes
            return tuple([max(lag, NEVER) if mask >> mode & 1 else NEVER for mode, lag in enumerate(part)])

        return Arc(before, after, lags(before, split.constant), lags(after, 0))

"""Which of a model's intervals are tasks, and which resources they stand for.

A model has more intervals than a planner has tasks. The members of an alternative are ways to do one task,
a span only sums up others, and a setup prepares a task. So a task is any other interval, and its resource
comes from the machines that it and its chosen members are on.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from sched_model.constructs.grouping import Alternative, Span
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.states import StateRule
from sched_model.model import Model
from schedport.gantt.colors import outermost_mains
from schedport.gantt.tasks import numbered_machines


class TaskStructure:
    """Intervals are given by their numbers."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.roots = outermost_mains(model)
        """For each interval, the outermost alternative that it carries out, or else itself."""
        self.family: dict[int, list[int]] = defaultdict(list)
        """For each root, itself and all the members below it."""
        for x, root in enumerate(self.roots):
            self.family[root].append(x)
        self.alternatives: dict[int, list[Alternative]] = defaultdict(list)
        for rule in model.rules(Alternative):
            self.alternatives[rule.main].append(rule)
        self.spans = {rule.main: rule for rule in model.rules(Span)}
        self._machines = self._machines_by_interval()
        declared = [root for root in sorted(self.family) if not model.intervals[root].is_period]
        self.tasks = [root for root in declared if not (self._is_summary(root) or root in model.setups)]

    def name(self, x: int) -> str:
        """Return the name of the task that an interval is, or carries out."""
        return self.model.intervals[self.roots[x]].name

    def resource(self, intervals: Iterable[int]) -> str | None:
        """Return the text of the resource column, for a task and its chosen members."""
        return ", ".join(dict.fromkeys(label for x in intervals for label in self.labels[x])) or None

    def members(self, x: int) -> list[int]:
        return [member for rule in self.alternatives.get(x, ()) for member in rule.members]

    def _is_summary(self, root: int) -> bool:
        """A span is one, and so is a choice between spans, unless it takes up a machine itself."""
        leaves = [x for x in self.family[root] if x not in self.alternatives]
        on_machine = any(self._machines[x] for x in self.family[root])
        return all(x in self.spans for x in leaves) and not on_machine

    def _machines_by_interval(self) -> list[list[str]]:
        """Beside a machine with a name, one without is more likely a rule, such as one for each job."""
        named: list[list[str]] = [[] for _ in self.model.intervals]
        unnamed: list[list[str]] = [[] for _ in self.model.intervals]
        for position, machine in numbered_machines(self.model):
            for x in machine.tasks:
                (named if machine.name else unnamed)[x].append(machine.name or f"sequence {position}")
        with_names = {self.roots[x] for x, names in enumerate(named) if names}
        return [named[x] if root in with_names else unnamed[x] for x, root in enumerate(self.roots)]

    @cached_property
    def labels(self) -> list[list[str]]:
        """For each interval, what the resource column shows when it is present.

        That is its machines. A task on no machine shows its named cumulative and state functions instead.
        A member shows its own name where nothing else would tell that it was chosen.
        """
        on_machines = {self.roots[x] for x, names in enumerate(self._machines) if names}
        labels = [list(names) for names in self._machines]
        for x, name in self._function_names():
            if self.roots[x] not in on_machines and name not in labels[x]:
                labels[x].append(name)
        for rule in self.model.rules(Alternative):
            leaves = [x for x in rule.members if x not in self.alternatives and not self._machines[x]]
            are_distinct = len({tuple(labels[x]) for x in leaves}) == len(leaves)
            is_mode_of_machine = bool(self._machines[rule.main]) and self.roots[rule.main] != rule.main
            for x in leaves:
                if not (are_distinct and labels[x]) and not is_mode_of_machine:
                    labels[x] = [self.model.intervals[x].name]
        return labels

    def _function_names(self) -> Iterable[tuple[int, str]]:
        for profile in {id(rule.profile): rule.profile for rule in self.model.rules(LevelLimit)}.values():
            for piece in profile.pieces if profile.name else ():
                if piece.kind == "pulse" and piece.interval is not None and piece.height != 0:
                    yield piece.interval, str(profile.name)
        for rule in self.model.rules(StateRule):
            if rule.timeline.is_named:
                yield rule.interval, rule.timeline.name

    @cached_property
    def setup_rules(self) -> list[Disjunctive]:
        return [rule for rule in self.model.rules(Disjunctive) if rule.transitions]

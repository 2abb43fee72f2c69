"""Alternatives and `synchronize` make tasks and their modes. Spans relate tasks.

The rules that are absorbed form a forest, with a task for each tree. A rule that does not fit in, as when two
alternatives share a member, is *loose*: its intervals stay separate tasks, held together by exact lags.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, combinations, product
from math import comb, prod
from random import Random

from sched_model.constructs import grouping as stated
from schedport_solvers.local.outline.parts import END, START, Choice, Mode, Span
from schedport_solvers.local.outline.reading.draft import Draft
from schedport_solvers.local.outline.reading.timing import add_lag
from schedport_xcsp.errors import Unsupported

_MOST_COMBINATIONS = 4096
"""Where a task has more, this many are drawn at random."""
_COMBINATIONS_IN_ALL, _FEWEST_KEPT = 30_000, 24
"""Tasks that combine members share this many modes. Those that pick a single member keep them all."""

_Way = tuple[int, ...]


def read_tasks(draft: Draft) -> list[stated.Grouping]:
    """Make the tasks with their modes, and return the loose rules."""
    intervals, outline = draft.model.intervals, draft.outline
    parent: dict[int, int] = {}
    below: dict[int, list[stated.Grouping]] = defaultdict(list)
    loose: list[stated.Grouping] = []
    for rule in [*draft.rules(stated.Alternative), *draft.rules(stated.Synchronize)]:
        root = rule.main
        while root in parent:
            root = parent[root]
        # The members of `synchronize` go their own ways when main is absent.
        binds = isinstance(rule, stated.Alternative) or not intervals[rule.main].optional
        is_tree = len({root, *rule.members}) > len(rule.members) and parent.keys().isdisjoint(rule.members)
        if binds and is_tree:
            parent |= dict.fromkeys(rule.members, rule.main)
            below[rule.main].append(rule)
        else:
            loose.append(rule)
    forest = _Forest(draft, below)
    for interval in intervals:
        if (root := interval.number) in parent:
            continue
        family = forest.family(root) if root in below else [root]
        needed = {number for number in family if not intervals[number].optional}
        modes = [Mode(way) for way in forest.ways(root) if needed.issubset(way)]
        for mode in modes:
            for number in mode.intervals:
                draft.modes_of[number].append(mode)
        for number in family:
            draft.task_of[number] = len(outline.tasks)
        outline.tasks.append(modes if needed else [*modes, Mode((), (0, 0), (0, 0), (0, 0))])
    return loose


class _Forest:
    def __init__(self, draft: Draft, below: dict[int, list[stated.Grouping]]) -> None:
        self._draft, self._below, self._random = draft, below, Random(0)

    def family(self, root: int) -> list[int]:
        found = [root]
        for number in found:  # it grows as it is read
            found += [member for rule in self._below.get(number, ()) for member in rule.members]
        return found

    def ways(self, number: int) -> list[_Way]:
        """Return the sets of intervals that can be present when this one is."""
        if number not in self._below:
            return [(number,)]
        factors: list[list[_Way]] = [[(number,)]]
        for rule in self._below[number]:
            members = [self.ways(member) for member in rule.members]
            if isinstance(rule, stated.Alternative):
                factors.append(list(self._picks(members, rule.cardinality)))
                continue
            for member, ways in zip(rule.members, members, strict=True):
                factors.append([(), *ways] if self._draft.model.intervals[member].optional else ways)
        return self._joined(factors)

    def _picks(self, members: list[list[_Way]], count: int) -> Iterator[_Way]:
        if count == 1:
            yield from chain(*members)
        elif comb(len(members), count) <= _MOST_COMBINATIONS:
            for picked in combinations(members, count):
                yield from self._joined(list(picked))
        else:
            self._draft.outline.is_restricted = True
            usable = [ways for ways in members if ways]
            for _ in range(_MOST_COMBINATIONS // 8 if count <= len(usable) else 0):
                yield tuple(sorted(chain(*map(self._random.choice, self._random.sample(usable, count)))))

    def _joined(self, factors: list[list[_Way]]) -> list[_Way]:
        """Return the ways to take one of each factor."""
        sizes = [len(factor) for factor in factors]
        if prod(sizes) <= max([_MOST_COMBINATIONS, *sizes]):
            return [tuple(chain(*parts)) for parts in product(*factors)]
        self._draft.outline.is_restricted = True
        random = self._random
        drawn = [tuple(chain(*(factor[0] for factor in factors)))]
        for _ in range(_MOST_COMBINATIONS):
            thrift = random.random()  # so that both few and many optional members occur
            parts = [() if not f[0] and random.random() < thrift else random.choice(f) for f in factors]
            drawn.append(tuple(chain(*parts)))
        return list(dict.fromkeys(drawn))


def drop_unusable_modes(draft: Draft) -> None:
    """Settle the modes of each task, and number them. Raises `Unsupported` when a task has none."""
    tasks = draft.outline.tasks
    most = max(_FEWEST_KEPT, _COMBINATIONS_IN_ALL // len(tasks))
    numbers: list[list[int]] = [[] for _ in draft.model.intervals]
    for task, modes in enumerate(tasks):
        usable = [mode for mode in modes if mode not in draft.unusable]
        if not usable:
            name = draft.model.intervals[draft.task_of.index(task)].name
            raise Unsupported(f"it finds no way to carry out the task {name!r}")
        if len(usable) > most:
            kept = _sample(usable, most, Random(task))
            draft.outline.is_restricted |= len(kept) < len(usable)
            usable = kept
        tasks[task] = usable
        for index, mode in enumerate(usable):
            for number in mode.intervals:
                numbers[number].append(index)
    draft.choices = [Choice(task, tuple(own)) for task, own in zip(draft.task_of, numbers, strict=True)]


def _sample(modes: list[Mode], most: int, random: Random) -> list[Mode]:
    """Keep the modes with the fewest members, and whichever others give an interval its only chance."""
    ranked = sorted(random.sample(modes, len(modes)), key=lambda mode: len(mode.intervals))
    kept: set[Mode] = set()
    covered: set[int] = set()
    for mode in ranked:
        if len(kept) < most or not covered.issuperset(mode.intervals):
            kept.add(mode)
            covered.update(mode.intervals)
    return [mode for mode in modes if mode in kept]


def read_relations(draft: Draft, loose: list[stated.Grouping]) -> None:
    """Read the spans and the loose rules."""
    choices = draft.choices
    for span in draft.rules(stated.Span):
        members = tuple(choices[number] for number in span.members if choices[number].modes)
        if any(member.task == draft.task_of[span.main] for member in members):
            draft.outline.remainder.append(span)
        else:
            draft.outline.spans.append(Span(choices[span.main], members))
    for rule in loose:
        for member, side in product(rule.members, (START, END)):
            if draft.task_of[member] != draft.task_of[rule.main]:
                add_lag(draft, draft.point(rule.main, side), draft.point(member, side), 0, is_exact=True)
        if isinstance(rule, stated.Alternative):
            for sign in (1, -1):
                counted = [(sign, choices[member]) for member in rule.members]
                draft.limit_choices([*counted, (-sign * rule.cardinality, choices[rule.main])], 0)

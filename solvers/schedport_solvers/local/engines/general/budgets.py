"""All logic on modes as budgets: the outline's own, its ties, and the presence of spanning tasks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

import numpy as np

from schedport_solvers.local.engines.general.numbers import ranges_by_owner, table
from schedport_solvers.local.kernels.general import layout
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.graphs import components, rings
from schedport_solvers.local.outline.parts import Choice, Outline, Spending

_CLASH = 1000
"""A clash counts as much as a deadline that is missed by this long. Half a job is no step to anything."""


def budget_tables(outline: Outline, modes: Array, origins: Sequence[int]) -> tuple[Array, Array]:
    """Return the spending, by mode and then again by budget, and the budgets. The modes get their ranges."""
    limits = list(outline.budgets)
    by_task = [[list(mode.spending) for mode in task] for task in outline.tasks]
    for clash in _clashes(outline):
        spenders = [
            [
                spent
                for number, spent in enumerate(by_task[choice.task])
                if (number in choice.modes) == is_taken
            ]
            for choice, is_taken in clash
        ]
        if all(spenders):  # the budget suffices for all but one of them
            for spent in (spent for group in spenders for spent in group):
                spent.append(Spending(len(limits), _CLASH))
            limits.append(_CLASH * (len(clash) - 1))
    rows = [
        {"budget": budget, "mode": mode, "amount": amount}
        for mode, (task, origin) in enumerate(zip(modes["task"].tolist(), origins, strict=True))
        for budget, amount in by_task[task][origin]
    ]
    spending, budgets = table(rows, layout.SPENDING), np.zeros(len(limits), layout.BUDGET)
    modes["first_spending"], modes["end_spending"] = ranges_by_owner(spending["mode"], len(modes))
    budgets["left"] = limits
    ranges = ranges_by_owner(spending["budget"], len(limits), len(rows))
    budgets["first_spending"], budgets["end_spending"] = ranges
    by_budget = np.argsort(spending["budget"], kind="stable")
    return spending[np.concatenate([np.arange(len(rows)), by_budget])], budgets


def _clashes(outline: Outline) -> Iterator[list[tuple[Choice, bool]]]:
    """Yield what may not all be so. Each entry is a choice, and whether it is taken."""
    for pair in (pair for group in outline.ties for pair in pairwise(group)):
        for one, other in permutations(pair):
            yield [(one, True), (other, False)]
    for main, members in outline.spans:
        yield [(main, True), *((member, False) for member in members)]
        yield from ([(member, True), (main, False)] for member in members)


def tied_rings(outline: Outline, modes: Array, origins: Sequence[int]) -> list[int]:
    """Return for each mode the next of those that are only ever taken together with it, or itself."""
    numbers: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, key in enumerate(zip(modes["task"].tolist(), origins, strict=True)):
        numbers[key].append(number)
    partners: list[list[int]] = [[] for _ in modes]
    for pair in (pair for group in outline.ties for pair in pairwise(group)):
        one, other = ([n for origin in choice.modes for n in numbers[choice.task, origin]] for choice in pair)
        if len(one) == len(other) == 1:
            partners[one[0]] += other
            partners[other[0]] += one
    following = rings(components(partners)) if outline.ties else {}
    return [following.get(number, number) for number in range(len(modes))]

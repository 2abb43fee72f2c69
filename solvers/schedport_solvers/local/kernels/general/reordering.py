"""Shift tasks in the list. They drag along whatever forward links tie to them, so the list stays sound."""

from schedport_solvers.local.kernels.general.budgets import touch
from schedport_solvers.local.kernels.general.layout import Draft, Tables
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, step


@step
def mark(tasks: Array, marks: Array, task: int) -> None:
    """Mark a task and the rest of its bundle for `gather`."""
    other = task
    while True:
        marks[other] = 1
        other = tasks[other].next_in_bundle
        if other == task:
            return


@step
def places_of(tasks: Array, slots: Array, task: int) -> tuple[int, int]:
    """Return the first place of a task's bundle, and the place after its last."""
    low = high = slots[task].place
    other = tasks[task].next_in_bundle
    while other != task:
        low, high = min(low, slots[other].place), max(high, slots[other].place)
        other = tasks[other].next_in_bundle
    return low, high + 1


@inlined
def _mark_predecessors(tables: Tables, draft: Draft, place: int, target: int) -> None:
    """Mark them with their bundles, but only between the two places, where the scan is yet to come."""
    task = tables.tasks[draft.order[place]]
    for index in range(task.first_link, task.first_back_link):
        link = tables.links[index]
        if not link.is_forward or draft.slots[link.other].place < target or draft.marks[link.other]:
            continue
        other = signed(link.other)
        while True:
            draft.marks[other] |= target <= draft.slots[other].place < place
            other = tables.tasks[other].next_in_bundle
            if other == link.other:
                break


@inlined
def _follows_marked(tables: Tables, marks: Array, task: Record) -> bool:
    for index in range(task.first_link, task.first_back_link):
        if tables.links[index].is_forward and marks[tables.links[index].other]:
            return True
    return False


@step
def _partition(
    order: Array, slots: Array, marks: Array, spare: Array, low: int, high: int, front: int
) -> None:
    """Within these places, bring the tasks whose mark is `front` before the others."""
    filled, waiting = low, 0
    for place in range(low, high):
        task = order[place]
        if marks[task] == front:
            order[filled] = task
            filled += 1
        else:
            spare[waiting] = task
            waiting += 1
    for index in range(waiting):
        order[filled + index] = spare[index]
    for place in range(low, high):
        slots[order[place]].place = place


@step
def gather(tables: Tables, draft: Draft, target: int) -> None:
    """Shift the marked tasks to the gap before the place `target`, and clear the marks."""
    order, slots, marks, totals = draft.order, draft.slots, draft.marks, draft.totals[0]
    low = high = target
    for task in range(len(marks)):
        if marks[task]:
            low, high = min(low, slots[task].place), max(high, slots[task].place + 1)
    for place in range(low, target):
        if _follows_marked(tables, marks, tables.tasks[order[place]]):
            marks[order[place]] = 1
    for place in range(high - 1, target - 1, -1):
        if marks[order[place]]:
            _mark_predecessors(tables, draft, place, target)
    _partition(order, slots, marks, draft.spare, low, target, signed(0))
    _partition(order, slots, marks, draft.spare, target, high, signed(1))
    totals.first, totals.last = min(totals.first, low), max(totals.last, high)
    for task in range(len(marks)):
        if marks[task]:
            marks[task] = 0
            touch(totals, slots[task])


@inlined
def arrange(tables: Tables, draft: Draft, wished: Array) -> None:
    """Make the list as wished, but with the forward links in order. A mark says that a task is in it."""
    marks, stack, filled = draft.marks, draft.spare, 0
    for index in range(len(wished)):
        stack[0], depth = wished[index], 1 - signed(marks[wished[index]])
        while depth:
            task, before = stack[depth - 1], depth
            for row in range(tables.tasks[task].first_link, tables.tasks[task].first_back_link):
                link = tables.links[row]
                if link.is_forward and not marks[link.other] and depth == before:
                    stack[depth] = link.other
                    depth += 1
            if depth == before:
                draft.order[filled], draft.slots[task].place, marks[task] = task, filled, 1
                filled, depth = filled + 1, depth - 1
    for task in range(len(marks)):
        marks[task] = 0

"""Shared orders. A job draws a number when its first part is placed, and each machine serves them in turn.

A part whose turn has not come fits nowhere, so the next tasks of the list go first. Parts that are absent or
run elsewhere take their turn too, which makes the order independent of the modes.

`Board.turns` has a counter of the numbers drawn for each order, and one of the numbers served for each of its
machines. A job has two places: its count of placed parts, and its number.
"""

from schedport_solvers.local.kernels.general.layout import Tables
from schedport_solvers.local.kernels.jit import Array, inlined


@inlined
def has_its_turn(tables: Tables, turns: Array, task: int) -> bool:
    for index in range(tables.tasks[task].first_part, tables.tasks[task].end_part):
        part = tables.parts[index]
        number = turns[part.job + 1] if turns[part.job] else turns[part.order]
        if turns[part.column] != number:
            return False
    return True


@inlined
def take_turn(tables: Tables, turns: Array, task: int) -> None:
    for index in range(tables.tasks[task].first_part, tables.tasks[task].end_part):
        part = tables.parts[index]
        if not turns[part.job]:
            turns[part.job + 1] = turns[part.order]
            turns[part.order] += 1
        turns[part.job] += 1
        turns[part.column] += 1


@inlined
def undo_turn(tables: Tables, turns: Array, task: int) -> None:
    for index in range(tables.tasks[task].first_part, tables.tasks[task].end_part):
        part = tables.parts[index]
        turns[part.column] -= 1
        turns[part.job] -= 1
        if not turns[part.job]:
            turns[part.order] -= 1

"""Tables, automata and decision diagrams."""

from itertools import product
from math import prod

from schedport_solvers.minizinc.expressions import (
    Expression,
    all_of,
    any_of,
    array,
    compared,
    member,
    negation,
    set_text,
    truth,
)
from schedport_solvers.minizinc.model import Model
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain

_MOST_ROWS = 50_000  # that stars or a complement may add to a table

_AUTOMATON = """\
% Unlike `regular`, this takes any values and a non-deterministic automaton. It starts in state 0.
predicate automaton(array[int] of var int: word, array[int, int] of int: moves, set of int: finals) =
  let { array[0..length(word)] of var 0..max(col(moves, 3)): state } in
  state[0] = 0 /\\ state[length(word)] in finals /\\
  forall(i in 1..length(word))(table([state[i - 1], word[i], state[i]], moves));"""


def extension(model: Model, k: c.Extension) -> None:
    columns = model.terms.numbers(k.terms)
    if isinstance(k.rows, Domain):
        listed = member(columns[0], k.rows)
        model.post(listed if k.positive else negation(listed))
        return
    ranges = [range(column.lo, column.hi + 1) for column in columns]
    rows = [row for row in k.rows if all(v is None or v in r for v, r in zip(row, ranges, strict=True))]
    choices = [[r if v is None else (v,) for v, r in zip(row, ranges, strict=True)] for row in rows]
    spelt_out = sum(prod(map(len, choice)) for choice in choices)
    complement = 0 if k.positive else prod(map(len, ranges))
    if spelt_out > len(rows) + _MOST_ROWS or complement > min(_MOST_ROWS, 20 * len(rows)):
        _post_rows_as_logic(model, columns, rows, k.positive)
        return
    table = dict.fromkeys(row for choice in choices for row in product(*choice))
    allowed = tuple(table if k.positive else (row for row in product(*ranges) if row not in table))
    if allowed:
        model.post_global("table", columns, model.table(allowed))
    else:
        model.post(truth("false"))


def _post_rows_as_logic(
    model: Model, columns: list[Expression], rows: list[tuple[int | None, ...]], positive: bool
) -> None:
    def cells(relation: str, row: tuple[int | None, ...]) -> list[Expression]:
        pairs = zip(columns, row, strict=True)
        return [compared(relation, x, model.terms.number(value)) for x, value in pairs if value is not None]

    if positive:
        model.post(any_of([all_of(cells("eq", row)) for row in rows]))
        return
    for row in rows:
        model.post(any_of(cells("ne", row)))


def regular(model: Model, k: c.Regular) -> None:
    word = model.terms.numbers(k.terms)
    lo, hi = min((x.lo for x in word), default=1), max((x.hi for x in word), default=0)
    states = {k.start: 0}
    moves = tuple(
        (states.setdefault(source, len(states)), value, states.setdefault(target, len(states)))
        for source, value, target in k.transitions
        if lo <= value <= hi
    )
    finals = Domain.of(states[state] for state in k.finals if state in states)
    if not moves:
        model.post(truth("true" if not word and 0 in finals else "false"))
        return
    if _AUTOMATON not in model.definitions:
        model.includes.add("table")
        model.definitions.insert(0, _AUTOMATON)
    model.post(truth(f"automaton({array(word)}, {model.table(moves)}, {set_text(finals)})"))


def mdd(model: Model, k: c.Mdd) -> None:
    root, terminal = k.transitions[0][0], k.transitions[-1][2]
    regular(model, c.Regular(k.terms, k.transitions, root, (terminal,)))

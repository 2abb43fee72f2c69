"""The variables that stand for an interval."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from sched_core.algebra import add, all_of, divide, eq, implies, sub, within
from sched_core.errors import ModelError
from sched_core.terms import Bounds, Term, Var, bounds
from sched_core.variables.attribute import Attribute, Field, presence
from sched_core.variables.interval import IntervalVar
from sched_core.variables.window import INTERVAL_MAX, Window

if TYPE_CHECKING:
    from sched_core.lowering.context import Lowering

_MOST_INTENSITY_ROWS = 2_000_000


class Placement(NamedTuple):
    """Lowered terms. The end is `start + length` and needs no variable."""

    start: Term
    end: Term
    size: Term
    length: Term
    present: Term


def coincide(a: Placement, b: Placement) -> Term:
    return all_of(eq(a.start, b.start), eq(a.length, b.length))


def place(out: Lowering, x: IntervalVar) -> Placement:
    """Declare the interval's variables, or borrow those of the interval that it equals when present."""
    window, size_range = out.window(x), (max(x.size[0], 0), x.size[1])
    rows = _intensity_rows(x, window, size_range) if window and x.profile else None
    if window is None or rows == []:
        if not x.optional and x not in out.survey.main_of and out.survey.window(x) == x.window:
            limit = f"the horizon {out.horizon}" if rows is None else "its bounds with its intensity"
            raise ModelError(f"{x.origin}: {x!r} is mandatory but cannot fit within {limit}")
        out.require(eq(_presence(out, x), 0))
        return Placement(0, 0, 0, 0, _presence(out, x))
    fixed = window.length[0] if window.length[0] == window.length[1] else None
    if x in out.survey.main_of:
        main = out.placement(out.survey.main_of[x])
        start, length = main.start, main.length if fixed is None else fixed
        end = add(start, length)
    else:
        start = _field(out, x, "start", window.start)
        lengths = [row[2] for row in rows] if rows else _member_lengths(out, x, window.length)
        if lengths:
            length = out.one_of(f"{x.name}_length", lengths)
        elif window.end[0] == window.end[1] and bounds(start)[1] <= window.end[0] and not x.ties:
            length = sub(window.end[0], start)
        else:
            length = _field(out, x, "length", window.length)
        end = window.end[0] if length == sub(window.end[0], start) else add(start, length)
    size = out.one_of(f"{x.name}_size", (row[1] for row in rows)) if rows else length
    here = Placement(start, end, size, length, _presence(out, x))
    if rows:
        absent = [(0, None, None, None)]
        out.table([here.present, start, size, length], [*absent, *((1, *row) for row in rows)])
    else:
        asked = out.asked_window(x, window)
        fits = within(start, *asked.start), within(length, *asked.length), within(here.end, *asked.end)
        out.require(implies(here.present, all_of(*fits)))
    return here


def tie(out: Lowering, x: IntervalVar) -> None:
    """Post what ranges cannot say. It may depend on other intervals, so it comes after all are placed."""
    here = out.placement(x)
    for field, term in x.ties.items():
        out.require(implies(here.present, eq(getattr(here, field), out.term(term))))
    for field, stride in x.strides.items():
        offset = sub(getattr(here, field), stride.start % stride.step - stride.step)
        out.require(implies(here.present, eq(divide("mod", offset, stride.step), 0)))


def _presence(out: Lowering, x: IntervalVar) -> Term:
    shared = out.survey.shared_presence(presence(x))
    if not isinstance(shared, Attribute):
        return shared
    owner = shared.interval
    if (chosen := out.choices.presence(shared)) is not None:
        return chosen
    return out.once((owner, "present"), lambda: out.new_var(f"{owner.name}_present", 0, 1))


def _field(out: Lowering, x: IntervalVar, field: Field, limits: Bounds) -> Term:
    """Use the user's own variable where one is given and it cannot be negative."""
    given = x.ties.get(field, x.ties.get("size") if field == "length" else None)
    if isinstance(given, Var) and given.lo >= 0:
        return given
    return out.between(f"{x.name}_{field}", *limits)


def _member_lengths(out: Lowering, x: IntervalVar, limits: Bounds) -> list[int]:
    """Return the lengths that the members of the interval's alternative allow, if all are fixed."""
    members = out.survey.alternatives[x].intervals if x in out.survey.alternatives else ()
    ranges = [window.length for window in map(out.survey.window, members) if window]
    if any(lo < hi for lo, hi in ranges):
        return []
    return [lo for lo, _ in ranges if limits[0] <= lo <= limits[1]]


def _intensity_rows(x: IntervalVar, window: Window, size: Bounds) -> list[tuple[int, int, int]]:
    assert x.profile is not None
    rows: list[tuple[int, int, int]] = []
    if window.end[1] - window.start[0] <= _MOST_INTENSITY_ROWS:
        for row in x.profile.placements(window, size):
            rows.append(row)
            if len(rows) > _MOST_INTENSITY_ROWS:
                break
        else:
            return rows
    raise ModelError(
        f"{x.origin}: {x!r} has too many placements for its intensity; narrow its start or its size"
    )


def is_open(window: Window | None) -> bool:
    return window is not None and window.end[1] == INTERVAL_MAX

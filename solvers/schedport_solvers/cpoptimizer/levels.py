"""Limits on cumulative functions.

- CP Optimizer's function is never negative, and ours may be. So the function and its limits are raised by a
  step at time 0 that is as high as the function can be low.
- Its heights are never negative either. So a negative height is subtracted. A variable height is a range
  that is tied to the term, and one that may be negative is that range above its least value.
- A limit on a stretch of time must be a constant. So a variable limit is subtracted from the function.
"""

from docplex.cp import modeler
from docplex.cp.expression import INTERVAL_MAX, interval_var

from sched_model.building import add, neg, sub
from sched_model.constructs.levels import LevelLimit, Piece
from schedport_solvers.cpoptimizer.context import LARGEST, Context, Expression
from schedport_xcsp.rewrites.limits import refuse_size
from schedport_xcsp.terms import Term

_ATOMS = {"pulse": modeler.pulse, "start": modeler.step_at_start, "end": modeler.step_at_end}


def level_limit(out: Context, rule: LevelLimit) -> bool:
    for limit, is_upper in (rule.most, True), (rule.least, False):
        if limit is not None:
            _post_limit(out, rule, out.draft.simplified(limit), is_upper)
    return True


def _post_limit(out: Context, rule: LevelLimit, limit: Term, is_upper: bool) -> None:
    pieces = list(rule.profile.pieces)
    is_capacity = is_upper and rule.period is None and rule.during is None
    if not (isinstance(limit, int) or is_capacity):
        pieces.append(Piece("at", None, neg(limit)))
        limit = 0
    spans = [out.draft.span(piece.height) for piece in pieces]
    depth, top = -sum(min(lo, 0) for lo, _ in spans), sum(max(hi, 0) for _, hi in spans)
    refuse_size(depth + top, LARGEST, "a cumulative function")
    function = _function(out, pieces, depth)
    raised = out.value(add(limit, depth))
    if not isinstance(raised, int) or (is_capacity and raised >= 0):
        out.cpo.add(function <= raised)
        return
    # No level lies above `depth + top`, so a range above it stands for a limit that cannot be met.
    beyond = depth + top + 1
    if is_upper:
        lo, hi = (0, raised) if raised >= 0 else (beyond, beyond)
    else:
        lo, hi = max(raised, 0), max(raised, beyond)
    first, last = rule.period or (0, INTERVAL_MAX)
    if rule.during is not None:
        out.cpo.add(modeler.always_in(function, out.intervals[rule.during], lo, hi))
    elif max(first, 0) < last:
        out.cpo.add(modeler.always_in(function, (max(first, 0), min(last, INTERVAL_MAX)), lo, hi))


def _function(out: Context, pieces: list[Piece], depth: int) -> Expression:
    """Return the sum of the pieces, and of `depth` from time 0 on."""
    added = [modeler.step_at(0, depth)] if depth else []
    subtracted: list[Expression] = []
    for piece in pieces:
        lo, hi = out.draft.span(piece.height)
        fixed = lo if lo == hi else min(lo, 0)
        if fixed:
            (added if fixed > 0 else subtracted).append(_fixed_atom(out, piece, abs(fixed)))
        if lo < hi:
            added.append(_variable_atom(out, piece, sub(piece.height, fixed)))
    total = modeler.sum(added or [modeler.step_at(0, 0)])
    return total - modeler.sum(subtracted) if subtracted else total


def _fixed_atom(out: Context, piece: Piece, height: int) -> Expression:
    if piece.interval is None:
        return modeler.step_at(max(piece.time, 0), height)
    return _ATOMS[piece.kind](out.intervals[piece.interval], height)


def _variable_atom(out: Context, piece: Piece, height: Term) -> Expression:
    span = out.draft.span(height)
    if piece.interval is None:  # only an interval can carry a range of heights
        carrier = interval_var(start=max(piece.time, 0), length=1)
        atom = modeler.step_at_start(carrier, span)
    else:
        carrier = out.intervals[piece.interval]
        atom = _ATOMS[piece.kind](carrier, span)
    share = modeler.height_at_end if piece.kind == "end" else modeler.height_at_start
    counts = modeler.presence_of(carrier)
    if piece.kind == "pulse":
        counts = modeler.length_of(carrier, 0) > 0
    out.cpo.add(modeler.if_then(counts, share(carrier, atom) == out.value(height)))
    return atom

"""Try moves, and keep or undo each. How much worse a trial may be is drawn first, so decoding can stop early.

A valid solution never gives way to an invalid one. An invalid one anneals on its faults alone.
"""

from math import inf, log

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.general import moves
from schedport_solvers.local.kernels.general.budgets import repair_budgets, set_mode
from schedport_solvers.local.kernels.general.decoding import DECODED, UNCHANGED, decode
from schedport_solvers.local.kernels.general.layout import ENDLESS, Board, Draft, Tables
from schedport_solvers.local.kernels.general.neighbours import settle_neighbours
from schedport_solvers.local.kernels.general.reordering import arrange
from schedport_solvers.local.kernels.general.splicing import mend_sums
from schedport_solvers.local.kernels.jit import Array, inlined, kernel, signed, step

_FAULT_HEAT = 0.1


@step
def _close(tables: Tables, draft: Draft, is_kept: bool) -> None:
    """Make the trial the kept solution, or the other way round."""
    totals = draft.totals[0]
    if is_kept:
        mend_sums(tables, draft, totals.splice)
    for place in range(totals.first, max(totals.last, totals.reached)):
        if is_kept:
            task = draft.kept_order[place] = draft.order[place]
            draft.slots[task].is_free = draft.slots[task].is_moved = 0
            draft.kept_slots[task] = draft.slots[task]
        else:
            task = draft.order[place] = draft.kept_order[place]
            set_mode(tables, draft, draft.slots[task], draft.kept_slots[task].mode)
            draft.slots[task] = draft.kept_slots[task]
    settle_neighbours(draft, is_kept)
    totals.first, totals.last, totals.reached = len(draft.order), 0, 0
    if is_kept:
        totals.cost, totals.fault, totals.guide = totals.new_cost, totals.new_fault, totals.new_guide
    if totals.fault == 0 and totals.cost < totals.best:
        totals.best = totals.cost
        for task in range(len(draft.slots)):
            draft.best_slots[task] = draft.slots[task]


@inlined
def _draw_terms(draft: Draft) -> None:
    totals, seed = draft.totals[0], draft.seed
    luck = -log(fraction(seed))
    totals.allowance = inf if totals.fault else totals.temperature * luck
    totals.fault_allowance = _FAULT_HEAT * totals.typical_length * luck if totals.fault else 0.0
    totals.thrift = below(seed, 3)
    kind = below(seed, 4)
    totals.slack = ENDLESS if kind == 0 else int((kind - 1) * totals.typical_length * fraction(seed))
    totals.is_thorough = 0


@inlined
def _is_good_enough(draft: Draft) -> bool:
    totals = draft.totals[0]
    if totals.new_fault > totals.fault + totals.fault_allowance:
        return False
    rise = totals.new_cost - totals.cost + totals.new_guide - totals.guide
    return bool(rise <= totals.allowance or (totals.new_fault == 0 and totals.new_cost < totals.best))


@inlined
def _forget_waits(draft: Draft) -> None:
    """A wait that the move has shortened to no effect stays shortened, so that it hinders no later move."""
    for place in range(draft.totals[0].first, draft.totals[0].last):
        kept = draft.kept_slots[draft.order[place]]
        kept.wait = min(kept.wait, draft.slots[draft.order[place]].wait)


@kernel
def anneal(tables: Tables, board: Board, draft: Draft, menu: Array, count: int) -> None:
    """Try this many moves from the menu, on one task after the other, so that the board changes little."""
    totals = draft.totals[0]
    for _ in range(count):
        totals.cursor = (totals.cursor + 1) % len(draft.order)
        _draw_terms(draft)
        task = signed(draft.order[totals.cursor])
        if tables.tasks[task].is_passive:
            continue
        move = menu[below(draft.seed, len(menu))]
        # In a function of its own, this choice would make Numba compile all the moves once more.
        if tables.modes[draft.slots[task].mode].is_absent:
            moves.admit(tables, draft, task)
        elif move == moves.SHIFT:
            moves.shift(tables, draft, task)
        elif move == moves.SWAP:
            moves.swap(tables, draft, task)
        elif move == moves.JOB:
            moves.shift_job(tables, draft, task)
        elif move == moves.RUN:
            moves.shift_run(tables, draft, task)
        elif move == moves.REFIT:
            moves.refit(draft, task)
        elif move == moves.TRADE:
            moves.trade_times(tables, draft, task)
        elif move == moves.WAIT:
            moves.wait(tables, draft, task)
        else:
            moves.remode(tables, draft, task, 2 if move == moves.JOIN else 1)
        if totals.first >= totals.last:  # nothing came of it
            continue
        if totals.overspent:
            repair_budgets(tables, draft)
        is_kept = False
        if totals.fault or not totals.overspent:
            outcome = decode(tables, board, draft)
            is_kept = outcome == DECODED and _is_good_enough(draft)
            if outcome == UNCHANGED:
                _forget_waits(draft)
        _close(tables, draft, is_kept)


@kernel
def follow(tables: Tables, board: Board, draft: Draft, source: Array, wished: Array, limit: float) -> bool:
    """Decode a whole list with the source's modes and waits, and return whether it is kept.

    It is kept if it is valid and costs at most the limit, or if the limit is infinite.
    """
    totals = draft.totals[0]
    for task in range(len(source)):
        slot, model = draft.slots[task], source[task]
        set_mode(tables, draft, slot, model.mode)
        slot.start, slot.wait, slot.is_free, slot.is_moved = model.start, model.wait, model.is_free, 0
    arrange(tables, draft, wished)
    totals.first, totals.last, totals.is_thorough = 0, len(source), 1
    totals.allowance, totals.fault_allowance = inf, inf if limit == inf else -totals.fault
    is_decoded = decode(tables, board, draft) == DECODED
    is_kept = limit == inf or (is_decoded and totals.new_fault == 0 and totals.new_cost <= limit)
    _close(tables, draft, is_kept)
    return bool(is_kept)

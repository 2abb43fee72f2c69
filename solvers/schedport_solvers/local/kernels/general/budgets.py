"""Changes of mode, and what they do to the budgets. Ties between presences are budgets here too."""

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.general.layout import ENDLESS, NOTHING, Draft, Tables
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, step

_MOST_REPAIRS, _SAMPLES = 12, 6


@inlined
def _spend(spending: Array, budgets: Array, mode: Record, sign: int) -> int:
    rise = 0
    for index in range(mode.first_spending, mode.end_spending):
        budget = budgets[spending[index].budget]
        rise -= max(0, -budget.left)
        budget.left -= sign * spending[index].amount
        rise += max(0, -budget.left)
    return rise


@step
def respend(spending: Array, budgets: Array, old: Record, new: Record) -> int:
    """Pay for the new mode in place of the old. Return by how much the overspending rises."""
    return _spend(spending, budgets, old, signed(-1)) + _spend(spending, budgets, new, signed(1))


@inlined
def rise_by(spending: Array, budgets: Array, old: Record, new: Record) -> int:
    """Return what `respend` would, and leave the budgets as they are."""
    if len(budgets) == 0:
        return 0
    respend(spending, budgets, old, new)
    return -respend(spending, budgets, new, old)


@inlined
def set_mode(tables: Tables, draft: Draft, slot: Record, mode: int) -> None:
    if len(draft.budgets) and mode != slot.mode:
        old, new = tables.modes[slot.mode], tables.modes[mode]
        draft.totals[0].overspent += respend(tables.spending, draft.budgets, old, new)
    slot.mode = mode


@inlined
def touch(totals: Record, slot: Record) -> None:
    """Count the task among those that the move changes."""
    slot.is_moved = 1
    totals.first, totals.last = min(totals.first, slot.place), max(totals.last, slot.place + 1)


@inlined
def _overspent_budget(budgets: Array, seed: Array) -> int:
    number = below(seed, len(budgets))
    while budgets[number].left >= 0:
        number = (number + 1) % len(budgets)
    return number


@inlined
def _saving_mode(tables: Tables, draft: Draft, budget: Record) -> int:
    """Sample some tasks that spend on the budget, and return the mode of theirs that saves most."""
    count = signed(budget.end_spending) - signed(budget.first_spending)
    best, least_rise, samples = NOTHING, float(ENDLESS), 0
    offset = below(draft.seed, count)
    for index in range(count):
        spender = tables.spending[budget.first_spending + (offset + index) % count].mode
        old = tables.modes[spender]
        slot, task = draft.slots[old.task], tables.tasks[old.task]
        if slot.mode != spender or slot.is_moved:
            continue
        for mode in range(task.first_mode, task.end_mode):
            rise = rise_by(tables.spending, draft.budgets, old, tables.modes[mode]) + fraction(draft.seed)
            if mode != spender and rise < least_rise:
                best, least_rise = signed(mode), rise
        samples += 1
        if samples >= _SAMPLES or least_rise < 1 - draft.totals[0].overspent:
            break
    return best


@step
def repair_budgets(tables: Tables, draft: Draft) -> None:
    """Change the modes of tasks that the move has not touched, until the budgets hold or a few were tried."""
    totals = draft.totals[0]
    for _ in range(_MOST_REPAIRS):
        if totals.overspent == 0:
            return
        mode = _saving_mode(tables, draft, draft.budgets[_overspent_budget(draft.budgets, draft.seed)])
        if mode == NOTHING:
            return
        slot = draft.slots[tables.modes[mode].task]
        set_mode(tables, draft, slot, mode)
        touch(totals, slot)

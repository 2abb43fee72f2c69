"""Stop decoding where a change has died out, and keep the rest of the schedule as it is.

A task whose times or mode differ from the kept ones can bear on others only for a while: until its old or new
end, plus the longest setup or delay after it. Once all the remaining tasks start later than that, their kept
times are still valid. So a move in a long list with some slack costs only the tasks around it.
"""

from schedport_solvers.local.kernels.general.layout import ENDLESS, Draft, Tables
from schedport_solvers.local.kernels.jit import inlined, step, unsigned


@inlined
def note_change(tables: Tables, draft: Draft, task: int) -> None:
    """Extend `disturbed_until` and `least_splice` for a task that has just been placed."""
    slot, kept, totals = draft.slots[task], draft.kept_slots[task], draft.totals[0]
    # Tasks of no length can change their order on a machine and keep their times.
    if slot.start == kept.start and slot.end == kept.end and slot.mode == kept.mode and slot.start < slot.end:
        return
    new, old = tables.modes[unsigned(slot.mode)], tables.modes[unsigned(kept.mode)]
    if not new.is_absent:
        totals.disturbed_until = max(totals.disturbed_until, slot.end + new.aftermath)
    if not old.is_absent:
        totals.disturbed_until = max(totals.disturbed_until, kept.end + old.aftermath)
    for index in range(tables.tasks[task].first_link, tables.tasks[task].first_back_link):
        totals.least_splice = max(totals.least_splice, draft.slots[tables.links[index].other].place + 1)


@inlined
def can_splice(tables: Tables, draft: Draft, place: int) -> bool:
    """Whether the tasks from this place on may stay as they are."""
    totals = draft.totals[0]
    if place < max(totals.least_splice, totals.reached) or totals.disturbed_until >= ENDLESS:
        return False
    for following in range(place, len(draft.order)):
        slot = draft.slots[draft.order[unsigned(following)]]
        if slot.start <= totals.disturbed_until and not tables.modes[unsigned(slot.mode)].is_absent:
            totals.least_splice = following + 1
            return False
    return True


@step
def mend_sums(tables: Tables, draft: Draft, place: int) -> None:
    """Bring the running sums up to date from the place of a splice on, before the trial is kept."""
    earlier, old = draft.slots[draft.order[place - 1]], draft.kept_slots[draft.kept_order[place - 1]]
    paid, guide, reach = earlier.paid - old.paid, earlier.guide - old.guide, earlier.reach
    for following in range(place, len(draft.order)):
        task = draft.order[unsigned(following)]
        slot, kept = draft.slots[task], draft.kept_slots[task]
        slot.paid = kept.paid = kept.paid + paid
        slot.guide = kept.guide = kept.guide + guide
        slot.reach = kept.reach = reach = max(reach, slot.end + tables.tasks[task].tail)

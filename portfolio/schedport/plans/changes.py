"""What differs between an earlier plan and a new one."""

from schedport.plans.draft import Draft
from schedport.tasks.rows import Changes, Move, PlannedTask


def changes_from(draft: Draft, tasks: list[PlannedTask]) -> Changes:
    earlier = {row.task: row for row in draft.rows.values()}
    pairs = [(earlier[row.task], row) for row in tasks if row.task in earlier]
    moved = [Move(before, after) for before, after in pairs if _differ(before, after)]
    added = [row.task for row in tasks if row.task not in earlier]
    return Changes(unchanged=len(pairs) - len(moved), moved=moved, added=added, removed=list(draft.unknown))


def _differ(before: PlannedTask, after: PlannedTask) -> bool:
    """A plan that names no resource leaves it open."""
    same_resource = before.resource in (None, after.resource)
    return (before.start, before.end) != (after.start, after.end) or not same_resource

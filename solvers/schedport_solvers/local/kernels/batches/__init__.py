"""Annealing on a list in which the tasks of a batch stand side by side.

Each machine and each state function takes its tasks in the order of the list, so timing a task needs no
search for a gap. A batch starts when its last member is ready. A member that would wait too long for that
has its earlier work pushed later. So who shares a batch is a decision of the search, which a move changes
directly, and does not follow from times that happen to meet.

- `layout` defines the arrays. Start there. The rest of the problem is in the general engine's `Tables`.
- `moves` draws a change, `listing` makes it, and `timing` finds the times, with `lines` to say what is free.
- `annealing` is the loop that Python calls.
"""

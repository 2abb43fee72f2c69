"""Annealing on the orders of machines, in which a move retimes only the tasks that it disturbs.

All tasks stand in one list that agrees with the lags, and each machine takes its tasks in the order of the
list. A move changes some places and modes. The change then *ripples* down the list: a task is timed again
only if one that it waits for has moved. Slack soon absorbs most changes, so a move costs about ten tasks,
however long the list is.

- `layout` defines the arrays. Start there. The problem itself is in the general engine's `Tables`.
- `moves` draws a change, `listing` makes it, and `timing` follows its ripples.
- `changeovers` times the setups that need open time or a crew, each with the task after it.
- `annealing` is the loop that Python calls.
"""

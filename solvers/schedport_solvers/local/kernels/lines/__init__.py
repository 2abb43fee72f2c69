"""Iterated greedy search on lines: groups of machines that take their jobs in one order.

- `shop` defines the data and the state. Start there.
- `timing` times a line, and `pricing` finds the best place for a job on one.
- `greedy` is the loop that Python calls.
"""

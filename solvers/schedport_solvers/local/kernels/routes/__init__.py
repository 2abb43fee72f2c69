"""Annealing on machines that are independent sequences, called routes.

- `plan` defines the state, and how a change is kept or undone. Start there.
- `timing` gives a route its times and its cost.
- `ruin` and `insertion` are the main move. `segments` and `chains` are two more.
- `pricing` weeds out the swaps of segments that cost too much.
- `annealing` is the loop that Python calls.
"""

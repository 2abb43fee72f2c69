"""The kernels of the general engine: annealing on a list of tasks, decoded by serial schedule generation.

`layout` describes the arrays. `decoding` turns the list into a schedule: `placing` finds each task its first
time on the `lines` and `profiles` that it needs, within its own `windows`. `moves` changes the list, with the
help of `reordering` and `budgets`, and `annealing` keeps or undoes each change.
"""

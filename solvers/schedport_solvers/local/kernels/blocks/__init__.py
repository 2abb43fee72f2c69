"""Search for rigid blocks of tasks, such as jobs that cannot wait.

Two blocks *clash* at some distances between their starts, and nothing else ties them. `clashes` holds the
arrays, and finds a block's first start without a clash. `annealing` and `beam` search with that.
"""

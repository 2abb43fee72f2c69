"""A model as the search sees it: tasks, their modes, and what ties them. It needs no Numba.

- `parts` defines the `Outline` and a `Solution` of it. Start there.
- `features` tells which constructs an outline has, so that an engine can be chosen.
- `reading/` makes the outline of a model.
- `judging` and `pricing` say whether a solution is valid, and what it costs.
- `values` converts between a solution and the model's names, and `evaluation` tests the remainder.
"""

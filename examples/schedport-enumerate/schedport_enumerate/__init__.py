"""An example plugin. `plugin` describes the solver to schedport, and `solver` is the solver."""

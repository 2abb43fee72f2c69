"""Why a model has no solution: a minimal set of its premises that conflict."""

"""What a model implies, worked out once for the lowering and for the solvers. The checker uses none of it."""

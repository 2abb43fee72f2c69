"""The `z3` back end: `formulas` writes an instance as SMT-LIB, and `engine` asks Z3 about it."""

"""XCSP3 as a MiniZinc model, and a program that solves it with any solver of MiniZinc's."""

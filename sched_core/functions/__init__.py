"""Functions of time: cumulative functions and state functions."""

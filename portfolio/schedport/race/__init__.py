"""Solvers run side by side, and their answers are reconciled into one."""

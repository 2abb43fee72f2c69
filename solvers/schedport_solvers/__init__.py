"""Solver programs of ours. Each reads an XCSP3 file and prints the competition protocol."""

"""Rehearsal: the order of pieces in which the players wait least."""

FORMATS = (".dzn",)

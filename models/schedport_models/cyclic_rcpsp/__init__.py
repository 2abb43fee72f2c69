"""Cyclic project scheduling: unit tasks that repeat with the shortest period."""

FORMATS = (".dzn",)

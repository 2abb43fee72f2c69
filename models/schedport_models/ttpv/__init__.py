"""Travelling tournament with predefined venues: a round robin with the least travel."""

FORMATS = (".dzn",)

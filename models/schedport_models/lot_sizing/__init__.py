"""Discrete lot sizing: one unit a period, against stocking and changeover costs."""

FORMATS = (".psp", ".dzn")

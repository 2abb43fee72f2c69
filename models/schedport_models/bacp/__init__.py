"""Balanced academic curriculum: courses with prerequisites, spread evenly over periods."""

FORMATS = (".mzn",)

"""Nursing workload: patients shared evenly among nurses, who each stay in one zone."""

FORMATS = (".txt",)

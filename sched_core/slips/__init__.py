"""Slips: what is valid in a model, and keeps its documented meaning, but is seldom what its author meant.

A slip that shows in one call is noted in the recording's `journal` on the spot, by a function of `calls`. The
others show only in the complete model: `report.find_slips` looks for those, and returns them all as text.
Nothing here changes the model or depends on its lowering.

A warning that is often wrong gets ignored, so each check stays silent when in doubt.
"""

"""Flexible job shop with uncertain durations: one choice of machines serves every scenario."""

FORMATS = (".dzn",)

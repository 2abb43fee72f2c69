"""Flexible job shop with setup times that depend on the order on each machine."""

FORMATS = (".fjs",)

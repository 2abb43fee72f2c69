"""Flexible job shop: chains of operations, each on one of several machines."""

FORMATS = (".fjs", ".dzn")

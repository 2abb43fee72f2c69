"""A flow shop in which jobs may overtake is a job shop whose routes are all alike."""

from schedport_models.jobshop.classical import build

__all__ = ["build"]

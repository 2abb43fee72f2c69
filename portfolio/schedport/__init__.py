"""Run a portfolio of solvers on a scheduling model, and get one checked answer."""

from schedport.api import check, solve
from schedport.errors import InputError
from schedport.result import Interval, Result, Solution, SolverReport, Status, TracePoint

__all__ = [
    "InputError",
    "Interval",
    "Result",
    "Solution",
    "SolverReport",
    "Status",
    "TracePoint",
    "check",
    "solve",
]

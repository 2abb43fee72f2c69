"""A small suite that tests any solver through its plugin, as `schedport solvers --check` does."""

from schedport.conformance.cases import CASES, Case
from schedport.conformance.model_cases import MODEL_CASES
from schedport.conformance.suite import Check, Outcome, check_case, check_solver

__all__ = ["CASES", "MODEL_CASES", "Case", "Check", "Outcome", "check_case", "check_solver"]

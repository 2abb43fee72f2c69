"""Run Z3 on an XCSP3 file, and print the competition protocol."""

from schedport_solvers.descent import run_descent
from schedport_solvers.z3.engine import Z3Engine

if __name__ == "__main__":
    run_descent("Solve an XCSP3 instance with Z3.", Z3Engine)

"""Run Pumpkin on an XCSP3 file, and print the competition protocol."""

from schedport_solvers.descent import run_descent
from schedport_solvers.pumpkin.engine import PumpkinEngine

if __name__ == "__main__":
    run_descent("Solve an XCSP3 instance with Pumpkin.", PumpkinEngine)

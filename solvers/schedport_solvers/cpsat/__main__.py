"""Run CP-SAT on an XCSP3 file, and print the competition protocol."""

import os

from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.translation import Translation
from schedport_solvers.program import argument_parser, run_program, say, say_solution
from schedport_xcsp.reader import read_instance


def main() -> None:
    arguments = argument_parser("CP-SAT on an XCSP3 file").parse_args()
    translation = Translation(read_instance(arguments.instance))
    parameters = f"num_workers:{arguments.cores} random_seed:{arguments.seed} linearization_level:0"
    run = Run(Engine(translation), arguments.time_limit, parameters)
    if arguments.bound is not None:
        run.cap_cost(translation.sign * arguments.bound)
    outcome = run.solve(
        lambda s: say_solution(translation.decode(s), translation.objective(translation.cost_of(s)))
    )
    if outcome.solution is None:
        say("s UNSATISFIABLE" if outcome.complete else "s UNKNOWN")
    else:
        say("s OPTIMUM FOUND" if outcome.complete and translation.cost else "s SATISFIABLE")


run_program(main)
os._exit(0)

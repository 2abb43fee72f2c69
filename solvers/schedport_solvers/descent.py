"""Optimise with a solver that only answers one question: is there a solution of at most this cost?

Asking for one less each time takes a question for each unit of the objective. Halving the gap soon asks a
question whose answer is a hard proof, and shows no solution meanwhile. So the step starts at 1, doubles after
each solution, and goes back to 1 after a refutation, which also raises the bound. A leap that is not
answered soon is given up for a shorter one. Only a step of 1, which a proof needs, gets all the time.

The cost is always minimised: it is the objective, negated if that is maximised.

TERM keeps its default action, which ends the process at once: all that is known has been printed by then.
"""

import time
from argparse import Namespace
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple, Protocol

from schedport_solvers.program import allow_deep_terms, argument_parser, run_program, say, say_solution
from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.reader import read_instance

_LEAST_PATIENCE_SECONDS = 0.2
_PATIENCE_GROWTH = 1.2


class Solution(NamedTuple):
    """`cost` is 0 for an instance without an objective."""

    values: Values
    cost: int


class NoSolution(Enum):
    REFUTED = auto()
    OUT_OF_TIME = auto()


class Engine(Protocol):
    """A solver with an instance loaded. After a solution, each question is for a better one."""

    floor: int
    """A cost that no solution is below."""

    def solve(self, most: int | None, seconds: float) -> Solution | NoSolution:
        """Look for a solution whose cost is at most `most`, or for any solution."""


def run_descent(description: str, load: Callable[[Instance, int], Engine]) -> None:
    """Be a solver's whole program. `load` makes the engine from the instance and the seed."""
    allow_deep_terms()
    arguments = argument_parser(description, takes="an XCSP3 file").parse_args()
    run_program(lambda: _main(arguments, load))


def _main(arguments: Namespace, load: Callable[[Instance, int], Engine]) -> None:
    began = time.monotonic()
    deadline = began + arguments.time_limit
    try:
        instance = read_instance(arguments.instance)
    except FormatError as error:
        say(f"s ERROR {error}")
        return
    engine, goal = load(instance, arguments.seed), instance.objective
    sign = -1 if goal and not goal.minimize else 1
    most = None if goal is None or arguments.bound is None else sign * arguments.bound
    first = engine.solve(most, deadline - time.monotonic())
    if isinstance(first, NoSolution):
        say("s UNSATISFIABLE" if first is NoSolution.REFUTED else "s UNKNOWN")
        return
    say_solution(first.values, sign * first.cost if goal else None)
    # Giving a leap up may cost as much as loading did, so a large instance gets more patience.
    patience = _LEAST_PATIENCE_SECONDS + (time.monotonic() - began) / 2
    is_optimal = goal is not None and _descend(engine, first.cost, sign, patience, deadline)
    say("s OPTIMUM FOUND" if is_optimal else "s SATISFIABLE")


def _descend(engine: Engine, best: int, sign: int, patience: float, deadline: float) -> bool:
    """Print ever better solutions and bounds. Return whether the two met before the deadline."""
    floor, step = engine.floor, 1
    say(f"b {sign * floor}")
    while floor < best:
        most = max(best - step, (floor + best) // 2)
        remaining = deadline - time.monotonic()
        may_give_up = most < best - 1 and patience < remaining
        answer = engine.solve(most, patience if may_give_up else remaining)
        if isinstance(answer, Solution):
            best, step = answer.cost, 2 * (best - most)
            say_solution(answer.values, sign * best)
        elif answer is NoSolution.REFUTED:
            floor, step = most + 1, 1
            say(f"b {sign * floor}")
        elif may_give_up:
            step, patience = max((best - most) // 4, 1), patience * _PATIENCE_GROWTH
        else:
            return False
    return True

"""The hooks, and the values that they take and return.

The host calls all but the first only on the plugin that offered the solver.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pluggy

from sched_model.model import Model
from schedport.plugin.events import Parser
from schedport_xcsp.instance import Instance, Values

hookspec = pluggy.HookspecMarker("schedport")
hookimpl = pluggy.HookimplMarker("schedport")


@dataclass(frozen=True)
class SolverInfo:
    """A solver that a plugin offers."""

    name: str
    version: str | None = None
    installed: bool = True
    install_hint: str = ""
    summary: str = ""
    proves: bool = True
    """Whether its bounds, OPTIMUM and UNSAT count at all."""
    trusted: bool = False
    """Whether its proof ends a run at once. Otherwise the other solvers first get time to refute it."""
    parallel: bool = False
    """Whether it can use more than one core."""
    takes_bound: bool = False
    """Whether it honours `Job.bound`, and so gains from a restart when it has fallen behind."""
    follows_best: bool = False
    """Whether it watches `Job.best_file` while it runs."""
    enumerates: bool = False
    """Whether it honours `Job.all_solutions`."""
    takes_model: bool = False
    """Whether it wants `Job.model`, with its scheduling constructs, instead of the model lowered to XCSP3."""
    follows_cores: bool = False
    """Whether it watches `Job.cores_file` and reports an `Outlook`, so that cores can follow progress."""
    takes_goals: bool = False
    """Whether its `Job.model` may have `later_goals`. Otherwise it is started once for each ranked goal."""


@dataclass(frozen=True)
class Job:
    """One start of one solver."""

    solver: str
    """The `SolverInfo.name` to run."""
    instance: Instance
    """The XCSP3 instance. Beside a `model`, it is only that model's `plain_part()`."""
    path: Path
    """The file of `model` or else of `instance`, or what `schedport_prepare` returned once it has run."""
    folder: Path
    """A private scratch folder, which the host removes."""
    time_limit: float
    cores: int = 1
    memory_limit: int | None = None
    """In bytes. The host enforces it."""
    seed: int = 0
    options: tuple[str, ...] = ()
    """The config's `options`, or its `command` followed by them."""
    start: Values | None = None
    """A checked solution to start from."""
    bound: int | None = None
    """Only solutions at least this good are wanted. UNSAT then means that there is none."""
    best_file: Path | None = None
    """Where the host puts each better solution of another solver, as an `<instantiation>`, atomically."""
    all_solutions: bool = False
    distinct_on: tuple[str, ...] = ()
    """With `all_solutions`: terms in XCSP3's syntax. One solution for each of their values is enough."""
    model: Model | None = None
    """Given to a solver with `takes_model`. Then all solutions, and `distinct_on`, use the model's names."""
    cores_file: Path | None = None
    """Where the host puts the number of threads that may run now, atomically. Until then it is `cores`."""


@hookspec
def schedport_solvers() -> Iterable[SolverInfo]:
    """Return the solvers that this plugin offers, installed or not. Every run calls it, so keep it quick."""
    raise NotImplementedError


@hookspec(firstresult=True)
def schedport_doubtful_options(solver: str, options: Sequence[str]) -> Sequence[str] | None:
    """Return those of a config's options that are not known to keep the solver's proofs true.

    With any, the solver's solutions count, but its bounds, OPTIMUM and UNSAT do not.
    Optional: without it, no option is doubted.
    """


@hookspec(firstresult=True)
def schedport_prepare(job: Job) -> Path | None:
    """Return an equivalent file for the solver, written in `job.folder`, or None to keep `job.path`.

    Optional. Raises `Unsupported` when the solver cannot be relied on for this instance.
    """


@hookspec(firstresult=True)
def schedport_command(job: Job) -> Sequence[str]:
    """Return the command line. No shell reads it."""
    raise NotImplementedError


@hookspec(firstresult=True)
def schedport_parser(job: Job) -> Parser | None:
    """Return a function from one line of output, stdout or stderr, to events.

    Optional: the default is a `CompetitionParser`.
    """

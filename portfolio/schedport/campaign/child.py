"""The process of one run: `python -m schedport.campaign.child FOLDER`.

It finds `parcel.pickle` and the model's files in the folder, and leaves its `ending.pickle` there.
On a full disk it leaves none, and says so by its exit code and its last line.
"""

import os
import pickle
import platform
import sys
import tempfile
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from schedport.campaign.execution import ENDING, MODEL_FOLDER, PARCEL, Ending, Lost, Refused
from schedport.campaign.plan import Parcel
from schedport.campaign.portfolios import solver_versions
from schedport.campaign.record import Outcome, answer_text
from schedport.campaign.sources import installed_digest
from schedport.disk import HELPER_EXIT_CODE, DiskFull, writing_to
from schedport.errors import InputError
from schedport.registry import Registry
from schedport.result import Result, Status
from schedport.session import run
from schedport.settings import Settings
from schedport.supervision.clock import Clock

_FILES_HINT = "A run sees only the files that its [model.NAME] table lists under `data` and `files`."


def main(folder: Path) -> None:
    parcel: Parcel = pickle.loads((folder / PARCEL).read_bytes())
    clock = Clock.for_command(parcel.settings.time_limit)
    settings = _commands_from(Path.cwd(), parcel.settings)
    tempfile.tempdir = os.environ["TMPDIR"] = str(folder)  # which goes, however the run ends
    # Relative entries of the user's search path would otherwise move with us.
    if search_path := os.environ.get("PYTHONPATH"):
        os.environ["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, search_path.split(os.pathsep)))
    ending: Ending | None = _mismatch(parcel)
    os.chdir(folder / MODEL_FOLDER)
    try:
        ending = ending or _solve(parcel, settings, clock)
        with writing_to(folder):
            (folder / ENDING).write_bytes(pickle.dumps(ending))
    except DiskFull as error:
        _leave_on_full_disk(error, ending if isinstance(ending, Outcome) else None)


def _leave_on_full_disk(error: DiskFull, found: Outcome | Result | None) -> NoReturn:
    """The answer comes first, since the campaign reads only the start of a long line."""
    news = f"after {answer_text(found.status, found.objective)}, " if found else ""
    print(news + " ".join(str(error).split()), file=sys.stderr)
    sys.exit(HELPER_EXIT_CODE)


def _commands_from(folder: Path, settings: Settings) -> Settings:
    """Let the config's commands start where the campaign or its worker did, not among the model's copies."""
    prefix = "/bin/sh", "-c", 'cd "$0" && exec "$@"', str(folder)
    entries = {
        name: replace(entry, command=(*prefix, *entry.command)) if entry.command else entry
        for name, entry in settings.solver.items()
    }
    return replace(settings, solver=entries)


def _mismatch(parcel: Parcel) -> Refused | None:
    source = parcel.source
    if installed_digest(source.kind, source.name, source.variant) != parcel.installed_digest:
        return Refused(f"the installed schedport or PyCSP3 builds {source.name} from other code")
    try:
        found = solver_versions(parcel.settings, Registry(parcel.settings.solver))
    except InputError as error:
        return Refused(str(error))
    return None if found == parcel.versions else Refused(f"its solvers are {found}, not {parcel.versions}")


def _solve(parcel: Parcel, settings: Settings, clock: Clock) -> Ending:
    # The run of a single solver measures that solver, so the host's bound must prove nothing for it.
    settings = replace(settings, quick_bound=len(settings.solvers) > 1)
    try:
        finished = run(parcel.source, settings, clock)
        result = finished.result
        if finished.disk_full:
            _leave_on_full_disk(finished.disk_full, result)
    except DiskFull:
        raise
    except InputError as error:
        hints = [_FILES_HINT] if "FileNotFoundError" in str(error) else []
        result = Result(Status.ERROR, seconds=round(clock.elapsed, 3), warnings=[str(error), *hints])
    if clock.interrupted:
        return Lost("it was interrupted")
    tools = {name: version(name) for name in ("schedport", "pycsp3")}
    return _outcome(result, {**parcel.versions, **tools, "python": platform.python_version()})


def _outcome(result: Result, versions: dict[str, str | None]) -> Outcome:
    fields = result.to_dict()
    faults = [
        f"{each.name}: {each.status}: {each.message}"
        for each in result.solvers
        if each.status in (Status.ERROR, Status.MEMOUT, Status.UNSUPPORTED, Status.WRONG)
    ]
    feasible = result.status in (Status.OPTIMUM, Status.SAT)
    parts = ("intervals", "values", "objectives", "kpis")
    return Outcome(
        status=result.status,
        objective=result.objective,
        bound=result.bound,
        sense=result.sense,
        seconds=result.seconds,
        solve_seconds=max((each.seconds for each in result.solvers), default=None),
        peak_memory_mb=sum(each.peak_memory_mb for each in result.solvers),
        variable_count=result.variable_count,
        constraint_count=result.constraint_count,
        message="\n".join([*faults, *result.warnings]) or None,
        versions=versions,
        trace=fields["trace"],
        solvers=fields["solvers"],
        conflicts=result.conflicts,
        solution={key: fields[key] for key in parts} if feasible else None,
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))

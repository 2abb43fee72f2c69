"""Any program that speaks the competition protocol, declared in a config as `command = [...]`."""

import math
import os
import re
from pathlib import Path

from schedport.plugin import Job, SolverInfo, hookimpl

_PLACEHOLDER = re.compile(r"\{(instance|time_limit|cores|seed)\}")


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    return [SolverInfo("command", summary="a command from the config")]


@hookimpl
def schedport_command(job: Job) -> list[str]:
    values = {
        "instance": job.path,
        "time_limit": math.ceil(job.time_limit),
        "cores": job.cores,
        "seed": job.seed,
    }
    words = [_PLACEHOLDER.sub(lambda match: str(values[match[1]]), word) for word in job.options]
    # Solvers start in a scratch folder, but the paths in a user's command start from the user's own.
    return ["/bin/sh", "-c", 'cd "$0" && exec "$@"', os.fspath(Path.cwd()), *words]

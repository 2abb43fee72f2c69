"""The long run: `python -m tests.differential ace --seeds 100`. The exit code is 1 after a fault."""

import argparse
import shutil
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from schedport.registry import Registry
from schedport.settings import load_settings
from tests.differential.forms import FORMS
from tests.differential.runners import Runner
from tests.differential.trials import single_trial


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver")
    parser.add_argument("--seeds", type=int, default=20, help="instances of each form")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--forms", type=lambda text: text.split(","), default=FORMS)
    parser.add_argument("--config", help="a config that declares the solver")
    parser.add_argument("--raw", action="store_true", help="skip the plugin's rewrites")
    parser.add_argument("--keep", type=Path, help="a folder for the files and logs of the faults")
    args = parser.parse_args()
    backend, counts = Registry(load_settings(args.config).solver).installed(args.solver), Counter()
    with TemporaryDirectory() as name:
        runner = Runner(backend, Path(name), args.raw)
        try:
            for form in args.forms:
                for seed in range(args.first, args.first + args.seeds):
                    counts[_try(runner, form, seed, args.keep)] += 1
        finally:
            runner.close()
    print(args.solver, dict(counts))
    return 1 if counts["wrong"] or counts["error"] else 0


def _try(runner, form, seed, keep):
    trial = single_trial(form, seed, runner.backend.info)
    job = trial.job(runner.backend, runner.scratch / f"{form.replace(' ', '-')}-{seed}")
    outcome, reason = trial.judge(job, runner.run(job))
    if outcome != "right":
        print(f"{outcome} {job.folder.name}: {reason[:160]}", flush=True)
        if keep:
            (job.folder / "log").write_text("\n".join(runner.output))
            if job.path.exists():
                shutil.copy(job.path, job.folder / "original.xml")
            shutil.copytree(job.folder, keep / job.folder.name, dirs_exist_ok=True)
    shutil.rmtree(job.folder)
    return outcome


if __name__ == "__main__":
    sys.exit(main())

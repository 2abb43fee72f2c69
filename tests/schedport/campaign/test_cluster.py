"""A real Dask scheduler and real worker processes, on loopback."""

import json
import shutil
import sys
from pathlib import Path

import psutil
import pytest

import schedport_models
from tests.schedport.campaign.lab import alive, eventually

DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def start_scheduler(lab):
    lab.spawn(
        [*DASK, "scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", "dask.json"], "scheduler.log"
    )
    eventually(lambda: lab.read("dask.json").rstrip().endswith("}"))
    return json.loads(lab.read("dask.json"))["address"]


def start_worker(lab, address, name, threads=1, **environment):
    """Each worker has a folder of its own, where the campaign's relative paths mean nothing."""
    home = lab.temporary / name
    home.mkdir()
    command = [*DASK, "worker", address, *LOOPBACK, "--no-nanny", "--nthreads", str(threads)]
    worker = lab.spawn(
        command, f"{name}.log", cwd=home, env=lab.environment | {"TMPDIR": str(home)} | environment
    )
    eventually(lambda: "Registered to" in lab.read(f"{name}.log"))
    return psutil.Process(worker.pid)


def test_a_campaign_survives_a_killed_worker_and_its_own_kill(lab):
    lab.gated_suite(seeds=range(4))
    holds = {seed: lab.write(f"hold-{seed}", "") for seed in (0, 1, 3)}
    address = start_scheduler(lab)
    workers = {name: start_worker(lab, address, name) for name in ("one", "two")}
    campaign = lab.start("--scheduler", address)
    solvers = [lab.solver_of(0), lab.solver_of(1)]
    assert {path.relative_to(lab.temporary).parts[0] for *_, path in lab.journal()} == {"one", "two"}

    victim = next(worker for worker in workers.values() if worker in solvers[0].parents())
    victim.kill()
    eventually(lambda: not alive(solvers[0]))
    holds[0].unlink()
    holds[1].unlink()
    last = lab.solver_of(3)
    assert lab.rows("seed, objective") == [(0, 3), (1, 3), (2, 3)]

    campaign.kill()
    eventually(lambda: not alive(last))
    holds[3].unlink()
    assert "4 runs, 3 already done" in lab.bench("--scheduler", address)
    assert lab.rows("seed, objective") == [(0, 3), (1, 3), (2, 3), (3, 3)]
    assert sorted(lab.starts()) == [0, 0, 1, 2, 3, 3]


def test_runs_wait_for_a_worker_that_is_wide_enough_and_has_the_same_models(lab):
    lab.write("instances/jobshop/two.txt", "2 2\n0 3 1 2\n1 4 0 1\n")
    lab.write(
        "suite.toml", 'families = ["jobshop"]\nvariants = ["classical"]\nsolvers = ["cosoco"]\ncores = 2'
    )
    other = lab.folder / "other" / "schedport_models"
    shutil.copytree(Path(schedport_models.__file__).parent, other, ignore=shutil.ignore_patterns("*.pyc"))
    with (other / "jobshop" / "classical.py").open("a") as model:
        model.write("EDITED = True\n")
    address = start_scheduler(lab)
    start_worker(lab, address, "narrow")
    campaign = lab.start("--instances", "instances", "--scheduler", address, "--time-limit", 200)
    eventually(lambda: "waiting for a worker with 2 or more threads" in lab.read("bench.log"))

    start_worker(lab, address, "edited", threads=2, PYTHONPATH=str(other.parent))
    eventually(lambda: "gets no more runs" in lab.read("bench.log"))
    assert lab.rows("id") == []

    start_worker(lab, address, "fit", threads=2)
    assert campaign.wait(300) == 0, lab.read("bench.log")
    assert lab.rows("status, objective, cores") == [("OPTIMUM", 6, 2)]


@pytest.mark.parametrize("ending", ["kill", "terminate"])
@pytest.mark.parametrize("busy", [False, True])
def test_a_campaign_ends_in_one_line_when_its_scheduler_is_gone(lab, ending, busy):
    lab.gated_suite(seeds=[0, 1])
    lab.write("hold-1", "")
    address = start_scheduler(lab)
    [scheduler] = lab.processes
    campaign = lab.start("--scheduler", address)
    eventually(lambda: "waiting for a worker" in lab.read("bench.log"))
    if busy:
        start_worker(lab, address, "one")
        lab.solver_of(1)
    getattr(scheduler, ending)()
    assert campaign.wait(300) == 2
    log = lab.read("bench.log")
    assert log.splitlines()[-1] == f"schedport: {address}: the scheduler is gone. Finished runs are kept."
    assert "Traceback" not in log and "distributed" not in log, log
    assert lab.rows("seed, objective") == ([(0, 3)] if busy else [])


def test_a_worker_with_a_full_disk_gives_way_to_another(lab):
    lab.gated_suite(seeds=[0])
    lab.write("gap.xml", lab.read("gap.xml") + " " * 2**18)
    address = start_scheduler(lab)
    start_worker(lab, address, "narrow", threads=1)
    start_worker(lab, address, "full", threads=2).rlimit(psutil.RLIMIT_FSIZE, (2**17, 2**17))
    log = lab.bench("--scheduler", address)
    assert "gets no more runs" in log and "the disk is full" in log
    assert lab.rows("status, objective") == [("OPTIMUM", 3)]

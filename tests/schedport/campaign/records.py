"""Finished runs written by hand, as input to the database and the report."""

from schedport.campaign.database import open_database
from schedport.campaign.record import Record
from schedport.result import Status


def record(instance="a", status="OPTIMUM", objective=None, trace=(), **fields):
    defaults = {
        "family": "f",
        "variant": "scheduling",
        "encoding": "",
        "solver": "x",
        "seed": 0,
        "time_limit": 10.0,
        "cores": 1,
        "memory_limit": None,
        "data_digest": "data",
        "model_digest": "model",
        "solver_digest": "solver",
        "sense": "minimize",
        "seconds": 9.0,
        "solve_seconds": 8.0,
    }
    points = [{"seconds": seconds, "objective": value, "solver": "x"} for seconds, value in trace]
    return Record(
        instance=instance, status=Status(status), objective=objective, trace=points, **defaults | fields
    )


def store(path, runs, bounds=None):
    with open_database(path, create=True) as database:
        database.begin_campaign(runs, bounds)
        for run in runs:
            database.add(run)
    return path

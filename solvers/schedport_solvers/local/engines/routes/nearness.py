"""Which tasks are near each other, and in which orders a pool of them may be inserted."""

import numpy as np

from schedport_solvers.local.engines.catalogue import Tabulation
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.routes.annealing import Hints

_NEIGHBOURS, _FOLLOWERS = 48, 6
_MOST_COMPARED = 1500
"""In a larger model, each task is compared with a sample of this many."""


def hints_for(tables: Tabulation, random: np.random.Generator) -> Hints:
    """Tasks are compared on the machine of the first one's first mode. Ties go to the closer due date."""
    catalogue, count = tables.catalogue, len(tables.first_modes) - 1
    neighbours = np.zeros((count, min(_NEIGHBOURS, count)), np.int64)
    followers = np.zeros((count, min(_FOLLOWERS, count)), np.int64)
    dates = _dates(tables)
    homes = catalogue.modes["machine"][tables.first_modes[:-1]]
    for home in np.unique(homes):
        prices, types = _prices(tables, home), _types(tables, home)
        for task in np.flatnonzero(homes == home):
            others = random.choice(count, min(count, _MOST_COMPARED), replace=False)
            others = others[np.argsort(np.abs(dates[others] - dates[task]), kind="stable")]
            onward, back = prices[types[task], types[others]], prices[types[others], types[task]]
            onward[others == task] = np.inf
            followers[task] = others[np.argsort(onward, kind="stable")[:_FOLLOWERS]]
            neighbours[task, 0] = task
            neighbours[task, 1:] = others[np.argsort(onward + back, kind="stable")[: neighbours.shape[1] - 1]]
    return Hints(neighbours, followers, _keys(tables))


def _prices(tables: Tabulation, number: int) -> Array:
    """Return how far apart the machine's types are. The last type stands for other machines' tasks."""
    first, width, _, _ = tables.catalogue.machines[number].tolist()
    square = tables.catalogue.successions[first : first + width**2].reshape(width, width)
    prices = square["cost"] if square["cost"].any() else square["setup"]
    return np.pad(prices.astype(float), (0, 1), constant_values=np.inf)


def _types(tables: Tabulation, number: int) -> Array:
    """Return each task's type on this machine or one with the same matrices, or else -1."""
    modes, squares = tables.catalogue.modes, tables.catalogue.machines["first_succession"]
    is_alike = (modes["machine"] >= 0) & (squares[modes["machine"]] == squares[number])
    types = np.full(len(tables.first_modes) - 1, -1)
    types[modes["task"][is_alike]] = modes["type"][is_alike]
    return types


def _dates(tables: Tabulation) -> Array:
    """Return a due date of each task, or else its latest start."""
    first = tables.catalogue.modes[tables.first_modes[:-1]]
    due = np.append(tables.catalogue.dues["time"], 0)[first["first_due"]]
    dates: Array = np.where(first["first_due"] < first["end_due"], due, first["latest"])
    return dates


def _keys(tables: Tabulation) -> Array:
    """Return a row for each measure in which tasks differ. The task with the lowest key is inserted first."""
    catalogue = tables.catalogue
    first, last = catalogue.modes[tables.first_modes[:-1]], catalogue.modes[tables.first_modes[1:] - 1]
    machines = catalogue.machines[first["machine"]]
    way_home = catalogue.successions["cost"][machines["first_succession"] + first["type"] * machines["width"]]
    spent = np.append(tables.spending["amount"], 0)[first["first_spending"]]
    profit = last["cost"] * (last["machine"] < 0)
    rows = [
        first["latest"] - first["release"],
        _dates(tables),
        -first["release"],
        -first["length"],
        -spent * (first["first_spending"] < first["end_spending"]),
        -way_home.astype(float),
        -profit,
        first["type"],
        -profit / (first["length"] + 1),
    ]
    telling = [row for row in rows if row.min() < row.max()]
    return np.array(telling, float).reshape(len(telling), len(first))

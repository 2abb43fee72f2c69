"""Which contenders can race together, and the config that starts them."""

from dataclasses import replace
from itertools import combinations
from typing import Any, TypeAlias

from schedport.campaign.portfolios import config_of
from schedport.race.cores import divide_cores
from schedport.settings import Settings
from schedport.tuning.contenders import Contender

Team: TypeAlias = tuple[Contender, ...]


def team_label(team: Team) -> str:
    return " + ".join(member.label for member in team)


def can_race(team: Team, cores: int) -> bool:
    """Whether one config can start all members, each with its options and no fewer cores than it had."""
    backends = [backend for member in team for backend in member.backends]
    if len(backends) > cores or not all(_agree(*pair) for pair in combinations(team, 2)):
        return False
    if sum(member.cores for member in team) > cores:
        return False
    shares = dict(zip((each.name for each in backends), divide_cores(backends, cores), strict=True))
    return all(
        sum(shares[each.name] for each in member.backends) >= member.cores
        for member in team
        if any(each.info.parallel for each in member.backends)
    )


def _agree(one: Contender, other: Contender) -> bool:
    """A config has one encoding and one memory limit, one meaning for each name, and no solver twice."""
    first, second = one.settings, other.settings
    if set(first.solvers) & set(second.solvers):
        return False
    common_names = {*first.solvers, *first.reserve} & {*second.solvers, *second.reserve}
    if any(first.solver.get(name) != second.solver.get(name) for name in common_names):
        return False
    return replace(first, solvers=second.solvers, reserve=second.reserve, solver=second.solver) == second


def team_settings(team: Team) -> Settings:
    solvers = tuple(name for member in team for name in member.settings.solvers)
    reserve = dict.fromkeys(name for member in team for name in member.settings.reserve)
    entries = {name: entry for member in team for name, entry in member.settings.solver.items()}
    waiting = tuple(name for name in reserve if name not in solvers)
    return replace(team[0].settings, solvers=solvers, reserve=waiting, solver=entries)


def is_same_race(team: Team, contender: Contender) -> bool:
    """Whether the contender starts the team's solvers, with the same options."""
    settings = team_settings(team)
    if set(settings.solvers) != set(contender.settings.solvers):
        return False
    return replace(settings, solvers=contender.settings.solvers) == contender.settings


def team_config(team: Team, cores: int) -> dict[str, Any]:
    """Return the table of the config file."""
    settings = team_settings(team)
    config = config_of(settings) | {"cores": cores, "time_limit": settings.time_limit}
    if settings.memory_limit:
        config["memory_limit"] = f"{settings.memory_limit / 2**20:.12g}M"
    return config

"""Pairwise disjunctions as setup times of known machines, and as new machines."""

from collections import defaultdict
from functools import cache
from itertools import permutations

from schedport_solvers.local.problem import ByMode, Problem
from schedport_solvers.local.recognition.tasks import Tasks, modes_in
from schedport_solvers.local.recognition.timing import Disjunction, Party


def absorb_disjunctions(disjunctions: list[Disjunction], tasks: Tasks, problem: Problem) -> None:
    @cache
    def machines_of(party: Party) -> set[int]:
        return set.intersection(*(set(problem.tasks[party.task][m].machines) for m in modes_in(party.modes)))

    lags: dict[Party, dict[Party, ByMode]] = defaultdict(dict)
    for first, second, first_lags, second_lags in disjunctions:
        directions = (first, second, first_lags), (second, first, second_lags)
        if first.lane is None and (shared := machines_of(first) & machines_of(second)):
            for earlier, later, lag in directions:
                _require_lag(
                    problem, min(shared), earlier.task, later.task, list(modes_in(earlier.modes)), lag
                )
        else:
            for earlier, later, lag in directions:
                lags[earlier][later] = tuple(map(max, lag, lags[earlier].get(later, lag)))
    for clique in _cover(lags):
        lanes: dict[int, dict[Party, list[int]]] = defaultdict(lambda: defaultdict(list))
        for party in clique:
            lane = tasks.choices[party.task].column(party.lane or 0)
            for mode in modes_in(party.modes):
                lanes[lane[mode]][party].append(mode)
        for members in lanes.values():
            if len(members) > 1:
                _add_machine(problem, members, lags)


def _require_lag(
    problem: Problem, machine: int, task: int, later: int, modes: list[int], lags: ByMode
) -> None:
    setup = max(lags[mode] - problem.tasks[task][mode].machines[machine] for mode in modes)
    if setup > problem.setups[machine].get((task, later), 0):
        problem.setups[machine][task, later] = setup


def _add_machine(
    problem: Problem, members: dict[Party, list[int]], lags: dict[Party, dict[Party, ByMode]]
) -> None:
    """A task holds the machine for its shortest lag. What a lag has beyond that is a setup time."""
    machine = len(problem.setups)
    problem.setups.append({})
    uneven = set()
    for party, modes in members.items():
        distinct = {lags[party][other] for other in members if other != party}
        for mode in modes:
            problem.tasks[party.task][mode].machines[machine] = min(lag[mode] for lag in distinct)
        if len(distinct) > 1:
            uneven.add(party)
    for party, other in permutations(members, 2) if uneven else ():
        _require_lag(problem, machine, party.task, other.task, members[party], lags[party][other])


def _cover(neighbours: dict[Party, dict[Party, ByMode]]) -> list[list[Party]]:
    """Cover all edges with cliques, each grown greedily from an edge that is not covered yet."""
    parties = list(neighbours)
    number = {party: index for index, party in enumerate(parties)}
    adjacent = [{number[other] for other in neighbours[party]} for party in parties]
    uncovered = [set(others) for others in adjacent]
    cliques = []
    for seed in range(len(parties)):
        while uncovered[seed]:
            clique, candidates = [seed], adjacent[seed]
            while candidates:
                clique.append(min(candidates & uncovered[seed] or candidates))
                candidates = candidates & adjacent[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            cliques.append([parties[member] for member in clique])
    return cliques

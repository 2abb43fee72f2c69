from itertools import combinations

from pycsp3 import Sum, minimize, satisfy

from sched_core import (
    CumulFunction,
    ElementMatrix,
    IntervalVar,
    SeqNoOverlap,
    SequenceVar,
    end_before_start,
    next_arg,
    pulse,
    start_at_start,
    start_of,
)
from schedport_models.ttpv.data import LONGEST_STREAK, Tournament


def build(tournament: Tournament) -> None:
    n, distances = len(tournament.venues), tournament.distances
    games, streaks = {}, {}
    for i, j in combinations(range(n), 2):
        game = IntervalVar(f"team{i + 1}_v_team{j + 1}", start=range(n - 1), size=1)
        # A game counts toward a streak in its own round and the next ones.
        streak = IntervalVar(f"{game.name}_streak", start=range(n - 1), size=LONGEST_STREAK + 1)
        satisfy(start_at_start(game, streak))
        games[i, j] = games[j, i] = game
        streaks[game] = streak

    trips = []
    for team, venues in enumerate(tournament.venues):
        hosts = {games[team, other]: venues[other] for other in range(n) if other != team}
        season = SequenceVar(list(hosts), types=list(hosts.values()), name=f"team{team + 1}")
        satisfy(SeqNoOverlap(season))
        for at_home, place in (True, "home"), (False, "away"):
            alike = [pulse(streaks[game], 1) for game, host in hosts.items() if (host == team) == at_home]
            satisfy(CumulFunction(alike, name=f"{season.name}_{place}_streak") <= LONGEST_STREAK)
        onward = ElementMatrix(distances, last_value=distances[team])
        trips += [
            distances[team][host] * (start_of(game) == 0) for game, host in hosts.items() if host != team
        ]
        trips += [onward[host, next_arg(season, game)] for game, host in hosts.items()]
    # Symmetry: the reverse season costs the same.
    satisfy(end_before_start(games[0, 1], games[0, 2]))
    minimize(Sum(trips))

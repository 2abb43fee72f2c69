from pycsp3 import AllDifferent, Sum, Table, VarArray, minimize, satisfy

from schedport_models.ttpv.data import LONGEST_STREAK, Tournament


def build(tournament: Tournament) -> None:
    n, venues, distances = len(tournament.venues), tournament.venues, tournament.distances
    teams, rounds = range(n), range(n - 1)
    others = [[j for j in teams if j != i] for i in teams]

    opponent = VarArray(size=[n, n - 1], dom=lambda i, _: set(others[i]))
    home = VarArray(size=[n, n - 1], dom={0, 1})
    # The trip before each round, and the one back home.
    trip = VarArray(size=[n, n], dom=range(n // 2 + 1))

    for i in teams:
        at_home = [(j, int(venues[i][j] == i)) for j in others[i]]
        outward = [(j, distances[i][venues[i][j]]) for j in others[i]]
        onward = [
            (j, k, distances[venues[i][j]][venues[i][k]]) for j in others[i] for k in others[i] if j != k
        ]
        windows = [home[i][r : r + LONGEST_STREAK + 1] for r in range(n - 1 - LONGEST_STREAK)]
        satisfy(
            AllDifferent(opponent[i]),
            [Table(scope=[opponent[i][r], home[i][r]], supports=at_home) for r in rounds],
            [Sum(window) >= 1 for window in windows],
            [Sum(window) <= LONGEST_STREAK for window in windows],
            [Table(scope=[opponent[i][r], trip[i][r]], supports=outward) for r in (0, -1)],
            [
                Table(scope=[opponent[i][r - 1], opponent[i][r], trip[i][r]], supports=onward)
                for r in rounds[1:]
            ],
        )
    satisfy(
        [opponent[:, r][opponent[i][r]] == i for i in teams for r in rounds],
        # tag(redundant)
        [AllDifferent(opponent[:, r]) for r in rounds],
        # Symmetry: the reverse season costs the same.
        opponent[0][0] < opponent[0][-1],
    )
    minimize(Sum(trip))

"""Landing orders that some optimal schedule follows."""

from itertools import combinations

from schedport_models.aircraft_landing.data import Runway


def settled_orders(runway: Runway) -> list[tuple[int, int]]:
    """Return pairs `(i, j)` of which `i` can be made to land first.

    Two planes with the same penalties and separations can swap their landing times. Costs are convex, so
    the swap costs nothing when it puts first the plane whose three times are all no later.
    """
    planes, gaps = runway.planes, runway.separations
    columns = [list(column) for column in zip(*gaps, strict=True)]

    def alike(i: int, j: int) -> bool:
        return (
            planes[i][3:] == planes[j][3:]
            and gaps[i][j] == gaps[j][i]
            and all(
                gaps[i][k] == gaps[j][k] and columns[i][k] == columns[j][k]
                for k in range(len(planes))
                if k != i and k != j
            )
        )

    by_time = sorted(range(len(planes)), key=planes.__getitem__)
    return [
        (i, j)
        for i, j in combinations(by_time, 2)
        if planes[i].target <= planes[j].target
        and planes[i].latest <= planes[j].latest
        and planes[i].latest + gaps[i][j] > planes[j].earliest
        and alike(i, j)
    ]

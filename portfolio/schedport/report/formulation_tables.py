"""The paper's tables, which compare two formulations."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import fmean, geometric_mean, quantiles

from schedport.campaign.record import Record
from schedport.report.pairs import TIE_SECONDS, Pair
from schedport.report.study import group, mean
from schedport.report.table import Cell, Number, Table, count, number, percent
from schedport.result import Status

ALL = "(all)"
_ANSWERS = (Status.SAT, Status.OPTIMUM, Status.UNSAT)
_TIMES = "\N{MULTIPLICATION SIGN}"

Pairs = Mapping[str, Sequence[Pair]]


def formulation_tables(pairs: Pairs, variants: tuple[str, str]) -> list[Table]:
    return [build(pairs, *variants) for build in (_families, _agreement, _disagreements, _speedups)]


def _by_family(pairs: Pairs, cells: Callable[[Sequence[Pair]], list[Cell]]) -> Iterator[list[Cell]]:
    for solver, its_pairs in pairs.items():
        families = group(its_pairs, lambda pair: pair.family)
        for family, members in [*families.items(), *([(ALL, its_pairs)] if len(families) > 1 else [])]:
            yield [family, solver, len(members), *cells(members)]


def _totals(pairs: Sequence[Pair], measure: Callable[[Record], float]) -> tuple[float, float]:
    base, other = zip(*(pair.means(measure) for pair in pairs), strict=True)
    return sum(base), sum(other)


def _variables(pairs: Sequence[Pair]) -> float | None:
    return mean(pair.augmentation(lambda run: run.variable_count) for pair in pairs)


def _constraints(pairs: Sequence[Pair]) -> float | None:
    return mean(pair.augmentation(lambda run: run.constraint_count) for pair in pairs)


def _speedup(pairs: Sequence[Pair]) -> float:
    return geometric_mean([pair.speedup for pair in pairs])


def _mean_times(pairs: Sequence[Pair]) -> tuple[float, float]:
    return fmean(pair.times[0] for pair in pairs), fmean(pair.times[1] for pair in pairs)


def _ratio(value: float) -> Number | None:
    return number(value, ".2f", _TIMES)


def _quantiles(pairs: Sequence[Pair]) -> list[Cell]:
    """Return the first decile, the median and the ninth decile of the speed-ups."""
    values = [pair.speedup for pair in pairs]
    deciles = quantiles(values, n=10, method="inclusive") if len(values) > 1 else values * 9
    return [_ratio(deciles[i]) for i in (0, 4, 8)]


def _families(pairs: Pairs, base: str, other: str) -> Table:
    def cells(members: Sequence[Pair]) -> list[Cell]:
        gains = [gain for pair in members if (gain := pair.objective_gain) is not None]
        lead = sum(gain > 0 for gain in gains) - sum(gain < 0 for gain in gains)
        return [
            *map(count, _totals(members, lambda run: run.solved)),
            *map(count, _totals(members, lambda run: run.proved)),
            percent(_variables(members), signed=True),
            percent(_constraints(members), signed=True),
            _ratio(_speedup(members)),
            (other if lead > 0 else base if lead < 0 else "tie") if gains else None,
        ]

    counts = [f"{measure}, {variant}" for measure in ("Solved", "Proved") for variant in (base, other)]
    return Table(
        "formulations",
        "Formulations by family",
        f"Variables and constraints are what {other} adds to {base}. The speed-up is the geometric mean of "
        f"{base} time over {other} time, on the solver's own clock; a run without a proof counts as its "
        "time limit. Counts are means over seeds.",
        [
            "Family",
            "Solver",
            "Instances",
            *counts,
            "Variables",
            "Constraints",
            "Speed-up",
            "Better objective",
        ],
        list(_by_family(pairs, cells)),
    )


def _agreement(pairs: Pairs, base: str, other: str) -> Table:
    columns = [_global_measures(its_pairs, base, other) for its_pairs in pairs.values()]
    return Table(
        "agreement",
        "Formulations overall",
        "A pair is one instance in both formulations. Its status is the median over seeds, and its times "
        f"and objectives are means. Times within {TIE_SECONDS:g} s are tied.",
        ["Measure", *pairs],
        [[measure, *(column[measure] for column in columns)] for measure in columns[0]],
    )


def _global_measures(pairs: Sequence[Pair], base: str, other: str) -> dict[str, Cell]:
    def share(part: int, whole: int = len(pairs)) -> Number:
        return Number(part, f"{part}/{whole}" + (f" ({part / whole:.1%})" if whole else ""))

    gains = [gain for pair in pairs if (gain := pair.objective_gain) is not None]
    optima = [same for pair in pairs if (same := pair.same_optimum) is not None]
    savings = [pair.times[0] - pair.times[1] for pair in pairs]
    families = group(pairs, lambda pair: pair.family).values()
    low, median, high = _quantiles(pairs)
    return {
        "Pairs": len(pairs),
        "Status agreement": share(sum(len(set(pair.statuses)) == 1 for pair in pairs)),
        "Both SAT, OPTIMUM or UNSAT": share(sum(all(s in _ANSWERS for s in pair.statuses) for pair in pairs)),
        "Comparable objectives": len(gains),
        f"Better objective: {base}": sum(gain < 0 for gain in gains),
        f"Better objective: {other}": sum(gain > 0 for gain in gains),
        "Tied objective": gains.count(0),
        "Optimum proved in both": len(optima),
        "Same optimum in both": share(sum(optima), len(optima)),
        f"Faster: {base}": share(sum(saving < -TIE_SECONDS for saving in savings)),
        f"Faster: {other}": share(sum(saving > TIE_SECONDS for saving in savings)),
        "Tied time": share(sum(abs(saving) <= TIE_SECONDS for saving in savings)),
        "Speed-up, 10% quantile": low,
        "Speed-up, median": median,
        "Speed-up, 90% quantile": high,
        f"Mean time, {other} minus {base}": number(-fmean(savings), ".2f", " s"),
        "Mean over families: speed-up": _ratio(fmean(map(_speedup, families))),
        "Mean over families: added variables": percent(mean(map(_variables, families)), signed=True),
        "Mean over families: added constraints": percent(mean(map(_constraints, families)), signed=True),
    }


def _disagreements(pairs: Pairs, base: str, other: str) -> Table:
    rows: list[list[Cell]] = []
    for solver, its_pairs in pairs.items():
        kinds = group((pair for pair in its_pairs if len(set(pair.statuses)) > 1), lambda pair: pair.statuses)
        for statuses, members in sorted(kinds.items(), key=lambda kind: -len(kind[1])):
            families = Counter(pair.family for pair in members).most_common()
            rows.append([solver, *statuses, len(members), ", ".join(f"{name} ({n})" for name, n in families)])
    return Table(
        "disagreements",
        "Status disagreements",
        "Pairs whose formulations end in different statuses.",
        ["Solver", f"Status, {base}", f"Status, {other}", "Pairs", "Families"],
        rows,
    )


def _speedups(pairs: Pairs, base: str, other: str) -> Table:
    def cells(members: Sequence[Pair]) -> list[Cell]:
        times = _mean_times(members)
        commands = [total / len(members) for total in _totals(members, lambda run: run.seconds)]
        return [
            sum(pair.at_limit for pair in members),
            *(number(seconds, ".2f", " s") for seconds in times),
            _ratio(times[0] / times[1]),
            *_quantiles(members),
            *(number(seconds, ".2f", " s") for seconds in commands),
        ]

    return Table(
        "speedups",
        "Speed-ups by family",
        "A pair with no proof in either formulation has a speed-up of 1, which says nothing of speed. "
        "The whole command's time includes loading and compiling.",
        [
            *(
                "Family",
                "Solver",
                "Instances",
                "No proof in either",
                f"Solve time, {base}",
                f"Solve time, {other}",
            ),
            *("Ratio of the means", "10% quantile", "Median", "90% quantile"),
            *(f"Whole command, {base}", f"Whole command, {other}"),
        ],
        list(_by_family(pairs, cells)),
    )

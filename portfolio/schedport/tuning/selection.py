"""The runs of a campaign that can be compared: one time limit, and one formulation of each family."""

from collections.abc import Sequence
from dataclasses import dataclass

from schedport.campaign.record import Record
from schedport.errors import InputError, unknown
from schedport.report.study import group

USUAL_VARIANT = "scheduling"


@dataclass(frozen=True)
class Selection:
    """What the user asked for. A field that is empty selects everything, or else the usual choice."""

    families: Sequence[str] = ()
    solvers: Sequence[str] = ()
    variant: str | None = None
    time_limit: float | None = None


def runs_of_models(runs: Sequence[Record], selection: Selection) -> list[Record]:
    """Keep the selected families, each in one formulation. Raises `InputError`."""
    families = group(runs, lambda run: run.family)
    _check_known("family", selection.families, set(families))
    chosen = {name: families[name] for name in dict.fromkeys(selection.families or families)}
    if selection.variant is not None:
        variants = {run.variant for members in chosen.values() for run in members} - {""}
        if not variants:
            raise InputError("--variant: no model of the campaign has variants")
        _check_known("variant", [selection.variant], variants)
    return [run for members in chosen.values() for run in _one_variant(members, selection.variant)]


def runs_of_solvers(runs: Sequence[Record], selection: Selection, notes: list[str]) -> list[Record]:
    """Keep the selected solvers, under one time limit. Raises `InputError`."""
    _check_known("solver", selection.solvers, {run.solver for run in runs})
    kept = [run for run in runs if run.solver in selection.solvers or not selection.solvers]
    by_limit = group(kept, lambda run: run.time_limit)
    listing = ", ".join(f"{limit:g} s" for limit in sorted(by_limit))
    if selection.time_limit is None:
        if len(by_limit) > 1:
            notes.append(f"Of the time limits {listing}, the longest is used. --time-limit picks another.")
        return by_limit[max(by_limit)]
    if selection.time_limit not in by_limit:
        raise InputError(f"no run has a time limit of {selection.time_limit:g} s. The runs have: {listing}.")
    return by_limit[selection.time_limit]


def _one_variant(runs: Sequence[Record], wanted: str | None) -> list[Record]:
    variants = group(runs, lambda run: run.variant)
    if wanted is not None:
        return variants.get(wanted) or variants.get("", [])
    if len(variants) == 1:
        return list(runs)
    if USUAL_VARIANT not in variants:
        listing = ", ".join(sorted(filter(None, variants)))
        raise InputError(f"{runs[0].family} was run as {listing}; choose one with --variant")
    return variants[USUAL_VARIANT]


def _check_known(kind: str, names: Sequence[str], known: set[str]) -> None:
    for name in names:
        if name not in known:
            raise unknown(kind, name, known)

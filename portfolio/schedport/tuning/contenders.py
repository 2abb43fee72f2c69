"""What a campaign has measured: each solver or race, with the options and the cores that it had."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from schedport.campaign.database import Snapshot
from schedport.campaign.portfolios import portfolio_digest, settings_in_suite
from schedport.campaign.record import Record
from schedport.campaign.suite import Suite
from schedport.errors import InputError
from schedport.registry import Backend, Registry
from schedport.report.contradictions import find_contradictions
from schedport.report.study import Study, group
from schedport.settings import FORMAT, Settings, load_settings


@dataclass(frozen=True, eq=False)
class Contender:
    """A name of the suite's `solvers`, under one encoding, one memory limit and one number of cores.

    `backends` are the solvers that it starts at once, and `cores` those that they could put to use.
    """

    label: str
    settings: Settings
    backends: tuple[Backend, ...]
    cores: int
    runs: Sequence[Record]


def find_contenders(
    study: Study, configs: Mapping[str, dict[str, Any]], suite: Suite, notes: list[str]
) -> list[Contender]:
    """Return those that a config can start here, and add a note for each of the others."""
    contenders = []
    for runs in group(study.runs, _identity).values():
        label = study.solver_label(runs[0])
        try:
            contenders.append(_contender(label, runs, _settings(runs, configs, suite)))
        except InputError as error:
            notes.append(f"{label} is left out: {error}")
    return sorted(contenders, key=lambda each: each.label)


def drop_refuted(
    contenders: Sequence[Contender], witnesses: Sequence[Record], notes: list[str]
) -> list[Contender]:
    """A false proof is also a quick one, and would win. So whoever gave one is no candidate.

    Only the checked solutions of `witnesses` refute. A published bound does not: it may be the one at fault.
    """
    contradictions = find_contradictions(Snapshot(witnesses, {}))
    faults = {_identity(each.run): each for each in contradictions}
    kept = []
    for contender in contenders:
        if fault := faults.get(_identity(contender.runs[0])):
            instance = f"{fault.run.family}/{fault.run.instance}"
            notes.append(f"{contender.label} is left out: on {instance}, {fault.text}.")
        else:
            kept.append(contender)
    return kept


def _identity(run: Record) -> tuple[object, ...]:
    return run.solver, run.encoding, run.cores, run.memory_limit


def _contender(label: str, runs: Sequence[Record], settings: Settings) -> Contender:
    run = runs[0]
    settings = replace(settings, time_limit=run.time_limit, memory_limit=run.memory_limit)
    if run.encoding:
        settings = replace(settings, encoding=run.encoding, lowered=True)
    registry = Registry(settings.solver)
    backends = tuple(registry.known(name) for name in settings.solvers)
    # Spare cores serve a parallel solver or the reserve. Otherwise they stood idle.
    uses_spare_cores = bool(settings.reserve) or any(each.info.parallel for each in backends)
    return Contender(label, settings, backends, run.cores if uses_spare_cores else len(backends), runs)


def _settings(runs: Sequence[Record], configs: Mapping[str, dict[str, Any]], suite: Suite) -> Settings:
    stored = configs.get(runs[0].solver_digest)
    if stored is None:
        return _settings_from_suite(runs, suite)
    if stored.get("format") != FORMAT:
        raise InputError(f"this release reads configs of format {FORMAT} only.")
    return load_settings(**{key: value for key, value in stored.items() if key != "format"})


def _settings_from_suite(runs: Sequence[Record], suite: Suite) -> Settings:
    """For a database without configs: take what the name means in the suite, if its digest is the runs'."""
    named = settings_in_suite(runs[0].solver, suite)
    solvers = named.solvers + named.reserve
    versions = {name: version for run in runs for name, version in run.versions.items() if name in solvers}
    for settings in (named, replace(named, lowered=True)):  # `bench --lowered` leaves no trace in the suite
        if portfolio_digest(settings, versions) == runs[0].solver_digest:
            return settings
    raise InputError("the database does not hold its options. Give --suite the file that it was run from.")

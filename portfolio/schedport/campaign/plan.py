"""The runs of a campaign: cases, encodings, solvers and seeds, crossed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from schedport.campaign.cases import Case
from schedport.campaign.portfolios import Portfolio, resolve_portfolio
from schedport.campaign.record import Setup
from schedport.campaign.suite import Suite
from schedport.compiling.source import ModelSource
from schedport.settings import Settings


@dataclass(frozen=True)
class Parcel:
    """All that another machine needs for a run, and what must be installed there."""

    source: ModelSource
    settings: Settings
    files: dict[str, bytes]
    installed_digest: str
    versions: dict[str, str | None]


@dataclass(frozen=True)
class Task:
    setup: Setup
    case: Case
    portfolio: Portfolio

    def pack(self) -> Parcel:
        """Raises `InputError` when a file has changed since the plan was made."""
        settings = replace(self.portfolio.settings, seed=self.setup.seed)
        if self.setup.encoding:  # which would mean nothing to a solver that takes the model
            settings = replace(settings, encoding=self.setup.encoding, lowered=True)
        return Parcel(
            self.case.source,
            settings,
            {name: file.read() for name, file in self.case.files.items()},
            self.case.installed_digest,
            self.portfolio.versions,
        )


def plan_tasks(suite: Suite, cases: Sequence[Case]) -> list[Task]:
    """Seeds vary slowest, so that an unfinished campaign covers every instance before it repeats one."""
    portfolios = [resolve_portfolio(name, suite) for name in suite.solvers]
    return [
        Task(_setup(case, encoding, portfolio, seed), case, portfolio)
        for seed in suite.seeds
        for case in cases
        for encoding in (suite.encodings if suite.encodings and case.takes_encoding else [""])
        for portfolio in portfolios
    ]


def _setup(case: Case, encoding: str, portfolio: Portfolio, seed: int) -> Setup:
    return Setup(
        family=case.family,
        instance=case.instance,
        variant=case.source.variant or "",
        encoding=encoding,
        solver=portfolio.name,
        seed=seed,
        time_limit=portfolio.settings.time_limit,
        cores=portfolio.settings.cores,
        memory_limit=portfolio.settings.memory_limit,
        data_digest=case.data_digest,
        model_digest=case.model_digest,
        solver_digest=portfolio.digest,
    )

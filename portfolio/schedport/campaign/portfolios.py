"""From a name in a suite's `solvers` to the settings of its runs."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path

from schedport.campaign.record import digest
from schedport.campaign.suite import Suite
from schedport.errors import InputError, inside, unknown
from schedport.registry import Registry
from schedport.settings import PRESETS, Settings, load_settings, shipped_files

# These are columns of their own.
_LIMITS = ("time_limit", "cores", "memory_limit", "seed")


@dataclass(frozen=True)
class Portfolio:
    """One solver, or several that race."""

    name: str
    settings: Settings
    versions: dict[str, str | None]
    digest: str


def resolve_portfolio(name: str, suite: Suite) -> Portfolio:
    """The name is a [portfolio.NAME], a preset, a solver, or solvers joined by `+`. Raises `InputError`."""
    options = dict(suite.portfolio.get(name, {}))
    own_cores = options.pop("cores", None)
    presets = shipped_files(PRESETS)
    if name in suite.portfolio:
        config: str | Path | None = options.pop("config", None)
        if isinstance(config, str) and config not in presets:
            config = suite.folder / config
        with inside(f"[portfolio.{name}]"):
            settings = load_settings(config, **options)
    elif name in presets and name not in suite.solver:
        settings = load_settings(name)
    else:
        settings = load_settings(solvers=[name] if name in suite.solver else name.split("+"))
    entries = {**settings.solver, **suite.solver}
    registry = Registry(entries)
    if settings.solvers == (name,) and name not in registry.backends and not registry.problems:
        raise unknown("solver", name, [*registry.backends, *presets, *suite.portfolio])
    for solver in settings.solvers:
        registry.installed(solver)
    settings = replace(
        settings,
        solver={key: entry for key, entry in entries.items() if key in settings.solvers + settings.reserve},
        time_limit=suite.time_limit,
        cores=own_cores or suite.cores or len(settings.solvers),
        memory_limit=suite.memory_limit or settings.memory_limit,
        lowered=suite.lowered or settings.lowered,
    )
    if settings.cores < len(settings.solvers):
        count = len(settings.solvers)
        raise InputError(f"{name!r} starts {count} solvers at once, so its runs need {count} cores or more")
    versions = solver_versions(settings, registry)
    return Portfolio(name, settings, versions, digest([_choices(settings), versions]))


def solver_versions(settings: Settings, registry: Registry) -> dict[str, str | None]:
    """Return the version of each installed solver that a run may start."""
    found = (registry.backends.get(name) for name in settings.solvers + settings.reserve)
    return {each.name: each.info.version for each in found if each and each.info.installed}


def _choices(settings: Settings) -> dict[str, object]:
    """Defaults are left out, so that a setting added by a later release makes no run new."""
    defaults = asdict(Settings())
    choices = {key: value for key, value in asdict(settings).items() if value != defaults[key]}
    choices["solver"] = {
        name: {key: value for key, value in asdict(entry).items() if value not in (None, ())}
        for name, entry in settings.solver.items()
    }
    return {key: value for key, value in choices.items() if key not in _LIMITS}

"""From a name in a suite's `solvers` to the settings of its runs."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from schedport.campaign.record import digest
from schedport.campaign.suite import Suite
from schedport.errors import InputError, inside, unknown
from schedport.registry import Registry
from schedport.settings import FORMAT, PRESETS, Settings, load_settings, shipped_files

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
    settings = _named_settings(name, suite)
    registry = Registry({**settings.solver, **suite.solver})
    if settings.solvers == (name,) and name not in registry.backends and not registry.problems:
        raise unknown("solver", name, [*registry.backends, *shipped_files(PRESETS), *suite.portfolio])
    for solver in settings.solvers:
        registry.installed(solver)
    settings = settings_in_suite(name, suite)
    if settings.cores < len(settings.solvers):
        count = len(settings.solvers)
        raise InputError(f"{name!r} starts {count} solvers at once, so its runs need {count} cores or more")
    versions = solver_versions(settings, registry)
    return Portfolio(name, settings, versions, portfolio_digest(settings, versions))


def settings_in_suite(name: str, suite: Suite) -> Settings:
    """Return the settings of the name's runs, whether or not its solvers exist. Raises `InputError`."""
    settings = _named_settings(name, suite)
    entries = {**settings.solver, **suite.solver}
    own_cores = suite.portfolio.get(name, {}).get("cores")
    return replace(
        settings,
        solver={key: entry for key, entry in entries.items() if key in settings.solvers + settings.reserve},
        time_limit=suite.time_limit,
        cores=own_cores or suite.cores or len(settings.solvers),
        memory_limit=suite.memory_limit or settings.memory_limit,
        lowered=suite.lowered or settings.lowered,
    )


def _named_settings(name: str, suite: Suite) -> Settings:
    presets = shipped_files(PRESETS)
    if name in suite.portfolio:
        options = {key: value for key, value in suite.portfolio[name].items() if key != "cores"}
        config: str | Path | None = options.pop("config", None)
        if isinstance(config, str) and config not in presets:
            config = suite.folder / config
        with inside(f"[portfolio.{name}]"):
            return load_settings(config, **options)
    if name in presets and name not in suite.solver:
        return load_settings(name)
    return load_settings(solvers=[name] if name in suite.solver else name.split("+"))


def solver_versions(settings: Settings, registry: Registry) -> dict[str, str | None]:
    """Return the version of each installed solver that a run may start."""
    found = (registry.backends.get(name) for name in settings.solvers + settings.reserve)
    return {each.name: each.info.version for each in found if each and each.info.installed}


def portfolio_digest(settings: Settings, versions: dict[str, str | None]) -> str:
    return digest([_choices(settings), versions])


def config_of(settings: Settings) -> dict[str, Any]:
    """Return the table of a config file that gives these settings, but for their limits and seed."""
    config: dict[str, Any] = {"format": FORMAT, **_choices(settings)}
    for entry in config["solver"].values():
        if "command" in entry:
            del entry["plugin"]  # a config gives one or the other
    if not config["solver"]:
        del config["solver"]
    return config


def _choices(settings: Settings) -> dict[str, Any]:
    """Defaults are left out, so that a setting added by a later release makes no run new."""
    defaults = asdict(Settings())
    choices = {key: value for key, value in asdict(settings).items() if value != defaults[key]}
    choices["solver"] = {
        name: {key: value for key, value in asdict(entry).items() if value not in (None, ())}
        for name, entry in settings.solver.items()
    }
    return {key: value for key, value in choices.items() if key not in _LIMITS}

"""Find the plugins, and resolve solver names. A faulty plugin is reported, and the others go on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib.metadata import entry_points
from typing import Any

import pluggy

from schedport.errors import InputError, unknown
from schedport.plugin import SolverInfo, hookspecs
from schedport.settings import SolverEntry


class PluginError(Exception):
    """A plugin's hook raised. The message names the plugin."""


@dataclass(frozen=True)
class Backend:
    """A solver under the name that the user knows it by, with the plugin that describes it."""

    name: str
    info: SolverInfo
    plugin: str
    hooks: pluggy.HookRelay
    options: tuple[str, ...] = ()

    def call(self, hook: str, **arguments: object) -> Any:
        return getattr(self.hooks, hook)(**arguments)

    def fault(self, hook: str, error: BaseException) -> PluginError:
        return PluginError(f"the plugin {self.plugin!r} raised in {hook}: {type(error).__name__}: {error}")


class Registry:
    def __init__(self, entries: Mapping[str, SolverEntry] | None = None) -> None:
        self.backends: dict[str, Backend] = {}
        self.problems: list[str] = []
        # Ours come first, so that a third party's plugin cannot take over a built-in name.
        found = entry_points(group="schedport")
        for point in sorted(found, key=lambda point: not point.module.startswith("schedport_plugins.")):
            try:
                self.add_plugin(point.name, point.load())
            except (Exception, SystemExit) as error:
                self.problems.append(
                    f"the plugin {point.name!r} failed to load: {type(error).__name__}: {error}"
                )
        offered = dict(self.backends)
        for name, entry in (entries or {}).items():
            self.backends[name] = _configured(name, entry, offered)
        self.backends.pop("command", None)  # only a config can say what it runs

    def add_plugin(self, name: str, plugin: object) -> None:
        # One manager for each plugin, since a job's hooks go to its own plugin alone.
        manager = pluggy.PluginManager("schedport")
        manager.add_hookspecs(hookspecs)
        manager.register(plugin, name)
        manager.check_pending()
        for info in [info for offered in manager.hook.schedport_solvers() for info in offered]:
            if info.name in self.backends:
                owner = self.backends[info.name].plugin
                self.problems.append(
                    f"the plugin {name!r} offers {info.name!r}, a name that {owner!r} has taken"
                )
            else:
                self.backends[info.name] = Backend(info.name, info, name, manager.hook)

    def installed(self, name: str) -> Backend:
        """Return the solver of this name. Raises `InputError` when it is unknown or not installed."""
        if name not in self.backends:
            raise InputError("\n".join([str(unknown("solver", name, self.backends)), *self.problems]))
        backend = self.backends[name]
        if not backend.info.installed:
            raise InputError(f"the solver {name!r} is not installed. {backend.info.install_hint}")
        return backend


def _configured(name: str, entry: SolverEntry, offered: Mapping[str, Backend]) -> Backend:
    if entry.plugin not in offered:
        raise InputError(f"[solver.{name}]: {unknown('plugin', entry.plugin, offered)}")
    base = offered[entry.plugin]
    info = base.info if entry.trusted is None else replace(base.info, trusted=entry.trusted)
    return replace(base, name=name, info=info, options=entry.command + entry.options)

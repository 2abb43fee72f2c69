"""Find the plugins, and resolve solver names. A faulty plugin is reported, and the others go on."""

import re
import shutil
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from importlib.metadata import EntryPoint, entry_points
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
    doubt: str | None = None
    """Why its proofs do not count under these options, although the plugin's solver can prove."""

    def call(self, hook: str, **arguments: object) -> Any:
        return getattr(self.hooks, hook)(**arguments)

    def fault(self, hook: str, error: BaseException) -> PluginError:
        return PluginError(f"the plugin {self.plugin!r} raised in {hook}: {type(error).__name__}: {error}")


class Registry:
    """`problems` holds one line for each fault of a plugin, with the plugin's name."""

    def __init__(self, entries: Mapping[str, SolverEntry] | None = None) -> None:
        self.backends: dict[str, Backend] = {}
        self.problems: list[str] = []
        self._broken: set[str] = set()
        # Ours come first, so that a third party's plugin cannot take over a built-in name.
        for point in sorted(entry_points(group="schedport"), key=_precedence):
            self._load(point)
        offered = dict(self.backends)
        for name, entry in (entries or {}).items():
            if entry.plugin in offered:
                self.backends[name] = _configured(name, entry, offered[entry.plugin])
            elif entry.plugin in self._broken:
                self.problems.append(f"[solver.{name}] needs the plugin {entry.plugin!r}, which failed")
            else:
                raise self._with_problems(f"[solver.{name}]: {unknown('plugin', entry.plugin, offered)}")
        if "command" not in (entries or {}):
            self.backends.pop("command", None)  # only a config can say what it runs

    def _load(self, point: EntryPoint) -> None:
        step = "failed to load"
        try:
            with redirect_stdout(sys.stderr):  # what a plugin prints must not mix into --json
                hooks = _hooks_of(point.name, point.load())
                step = "raised in schedport_solvers"
                offered = [_valid(info) for infos in hooks.schedport_solvers() for info in infos]
        except (Exception, SystemExit) as error:
            self._broken.add(point.name)
            self.problems.append(f"the plugin {point.name!r} {step}: {type(error).__name__}: {error}")
            return
        for info in offered:
            if taken := self.backends.get(info.name):
                self.problems.append(
                    f"the plugin {point.name!r} offers {info.name!r}, a name that {taken.plugin!r} has taken"
                )
            else:
                self.backends[info.name] = Backend(info.name, info, point.name, hooks)

    def known(self, name: str) -> Backend:
        """Return the solver of this name. Raises `InputError` when there is none."""
        if name not in self.backends:
            raise self._with_problems(str(unknown("solver", name, self.backends)))
        return self.backends[name]

    def installed(self, name: str) -> Backend:
        """Return the solver of this name. Raises `InputError` when it is unknown or not installed."""
        backend = self.known(name)
        if not backend.info.installed:
            raise InputError(f"the solver {name!r} is not installed. {backend.info.install_hint}")
        return backend

    def _with_problems(self, message: str) -> InputError:
        return InputError("\n".join([message, *self.problems]))


def _precedence(point: EntryPoint) -> tuple[bool, str]:
    return not point.value.startswith("schedport_plugins."), point.name


def _hooks_of(name: str, plugin: object) -> pluggy.HookRelay:
    # One manager for each plugin, since a job's hooks go to its own plugin alone.
    manager = pluggy.PluginManager("schedport")
    manager.add_hookspecs(hookspecs)
    manager.register(plugin, name)
    manager.check_pending()
    for required in ("schedport_solvers", "schedport_command"):
        if not getattr(manager.hook, required).get_hookimpls():
            raise TypeError(f"it has no function {required} marked with @hookimpl")
    return manager.hook


def _valid(info: object) -> SolverInfo:
    if not isinstance(info, SolverInfo):
        raise TypeError(f"expected a SolverInfo, found {info!r}")
    if not (isinstance(info.name, str) and re.fullmatch(r"[^\s,]+", info.name)):
        raise ValueError(f"a solver's name is one word without commas, not {info.name!r}")
    return info if info.version is None else replace(info, version=str(info.version))


def _configured(name: str, entry: SolverEntry, base: Backend) -> Backend:
    info = base.info if entry.trusted is None else replace(base.info, trusted=entry.trusted)
    if entry.command:
        program = entry.command[0]
        hint = f"Its program {program!r} is not on the PATH, or is not executable."
        info = replace(info, installed=shutil.which(program) is not None, install_hint=hint)
    options = entry.command + entry.options
    if doubt := _doubt(base, options):
        info = replace(info, proves=False)
    return replace(base, name=name, info=info, options=options, doubt=doubt)


def _doubt(backend: Backend, options: tuple[str, ...]) -> str | None:
    if not (options and backend.info.proves):
        return None
    hook = "schedport_doubtful_options"
    try:
        with redirect_stdout(sys.stderr):
            doubtful = backend.call(hook, solver=backend.info.name, options=options)
        listing = ", ".join(repr(option) for option in doubtful or ())
    except (Exception, SystemExit) as error:
        return str(backend.fault(hook, error))
    return f"its options may leave solutions out ({listing})" if listing else None

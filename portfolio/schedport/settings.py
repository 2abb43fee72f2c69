"""The settings of a run: a config file or preset, overridden by options."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import schedport_configs
from schedport.errors import InputError, inside, unknown
from schedport.machine import available_cores
from schedport.textfiles import read_toml

FORMAT = 1
ENCODINGS = ("auto", "global", "pairwise", "cumulative")
SHARING = ("live", "restart")
PRESETS = Path(schedport_configs.__file__).parent / "presets"


@dataclass(frozen=True)
class SolverEntry:
    """A `[solver.NAME]` table: a plugin's solver with other options, or a command."""

    plugin: str = "command"
    options: tuple[str, ...] = ()
    command: tuple[str, ...] = ()
    trusted: bool | None = None


@dataclass(frozen=True)
class Settings:
    solvers: tuple[str, ...] = ()
    # Solvers that start, in this order, when a core is free.
    reserve: tuple[str, ...] = ()
    time_limit: float = 60.0
    cores: int = field(default_factory=available_cores)
    memory_limit: int | None = None
    seed: int = 0
    encoding: str | None = None
    compare: bool = False
    confirm: bool = False
    all: bool = False
    sharing: tuple[str, ...] = SHARING
    solver: Mapping[str, SolverEntry] = field(default_factory=dict)
    # Whether even the solvers that can take the model get the XCSP3 file.
    lowered: bool = False
    # The run ends once the objective is proved to be within this share of the optimum.
    gap: float = 0.0
    # Whether the host adds a bound of its own to the solvers'.
    quick_bound: bool = True


def load_settings(config: str | Path | None = None, **options: object) -> Settings:
    """Read the config, by default the `default` preset, and apply the options that are not None.

    Raises `InputError`.
    """
    path = find_toml("config", config or "default", PRESETS)
    table = read_toml(path)
    with inside(path):
        if table.pop("format", FORMAT) != FORMAT:
            raise InputError(f"this release reads configs of format {FORMAT} only")
        settings = Settings(**parse_table(table, _SETTINGS))
    given = parse_table({key: value for key, value in options.items() if value is not None}, _SETTINGS)
    if "solvers" in given:
        given.setdefault("reserve", ())
    elif not settings.solvers:
        default = load_settings()
        given |= {"solvers": default.solvers, "reserve": settings.reserve or default.reserve}
    settings = replace(settings, **given)
    if settings.gap and settings.compare:
        raise InputError("compare lets each solver run to its end, so it takes no gap")
    return settings


def shipped_files(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in folder.glob("*.toml")}


def find_toml(kind: str, name: str | Path, folder: Path) -> Path:
    """Return the file that we ship in `folder` under this name, or else the user's own."""
    shipped = shipped_files(folder)
    if isinstance(name, str) and name in shipped:
        return shipped[name]
    if not Path(name).exists() and not Path(name).suffix:
        raise unknown(kind, str(name), shipped)
    return Path(name)


def parse_table(table: object, parsers: Mapping[str, Callable[[Any], object]]) -> dict[str, Any]:
    """Parse each value with its key's parser, which raises `ValueError` to say what it expected."""
    if not isinstance(table, dict):
        raise InputError(f"expected a table, found {table!r}")
    parsed = {}
    for key, value in table.items():
        if key not in parsers:
            raise unknown("key", key, parsers)
        try:
            parsed[key] = parsers[key](value)
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"{key} must be {error}, not {value!r}") from None
    return parsed


def parse_seconds(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < math.inf:
        raise ValueError("a positive number of seconds")
    return float(value)


def parse_gap(value: object) -> float:
    """A bare 1 or 5 is refused, since its author probably meant a percentage."""
    text = str(value).strip().replace(",", ".")
    match = re.fullmatch(r"([0-9]*\.?[0-9]+(?:e-[0-9]{1,3})?) ?(%?)", text)
    share = Decimal(match[1]) / (100 if match[2] else 1) if match else None
    if share is None or share >= 1:
        raise ValueError("a percentage below 100%, such as 1%, or a fraction below 1, such as 0.01")
    return float(share)


def parse_bytes(value: object) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([KMGT])(?:I?B)?", str(value).strip().upper())
    if not match or float(match[1]) == 0:
        raise ValueError("a size with its unit, such as 512M or 4G")
    return int(float(match[1]) * 2 ** (10 * ("KMGT".index(match[2]) + 1)))


def parse_integer(least: int) -> Callable[[object], int]:
    def parse(value: object) -> int:
        if type(value) is not int or not least <= value < 2**31:
            raise ValueError(f"a whole number from {least} to {2**31 - 1}")
        return value

    return parse


def parse_flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("true or false")
    return value


def parse_text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("a string")
    return value


def parse_texts(value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(item, str) for item in value):
        raise ValueError("a list of strings")
    return tuple(value)


def split_names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _solver_names(value: object) -> tuple[str, ...]:
    names = split_names(value) if isinstance(value, str) else [name.strip() for name in parse_texts(value)]
    if not names or not all(names) or len(set(names)) < len(names):
        raise ValueError("one or more different solver names")
    return tuple(names)


def _one_of(kind: str, choices: tuple[str, ...], value: object) -> str:
    if value not in choices:
        raise unknown(kind, str(value), choices)
    return str(value)


def _solver_entries(value: object) -> dict[str, SolverEntry]:
    if not isinstance(value, dict):
        raise ValueError("tables such as [solver.NAME]; the list of solvers to run is `solvers`")
    entries = {}
    for name, table in value.items():
        with inside(f"[solver.{name}]"):
            entries[name] = SolverEntry(**{"plugin": name, **parse_table(table, _ENTRY)})
            if "command" in table:
                if "plugin" in table or not table["command"]:
                    raise InputError("give either a plugin or a command that is not empty")
                entries[name] = replace(entries[name], plugin="command")
    return entries


_ENTRY: dict[str, Callable[[Any], object]] = {
    "plugin": parse_text,
    "options": parse_texts,
    "command": parse_texts,
    "trusted": parse_flag,
}

_SETTINGS: dict[str, Callable[[Any], object]] = {
    "solvers": _solver_names,
    "reserve": parse_texts,
    "time_limit": parse_seconds,
    "gap": parse_gap,
    "cores": parse_integer(least=1),
    "memory_limit": parse_bytes,
    "seed": parse_integer(least=0),
    "encoding": lambda value: _one_of("encoding", ENCODINGS, value),
    "lowered": parse_flag,
    "compare": parse_flag,
    "confirm": parse_flag,
    "all": parse_flag,
    "sharing": lambda value: tuple(_one_of("kind of sharing", SHARING, kind) for kind in parse_texts(value)),
    "solver": _solver_entries,
}

"""A suite: the TOML file that says which runs a campaign has."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import schedport_configs
from schedport.errors import InputError, inside, unknown
from schedport.settings import (
    ENCODINGS,
    SolverEntry,
    find_toml,
    load_settings,
    parse_bytes,
    parse_flag,
    parse_integer,
    parse_seconds,
    parse_table,
    parse_text,
    parse_texts,
)
from schedport.textfiles import read_toml
from schedport_models import VARIANTS, family_names

FORMAT = 1
SUITES = Path(schedport_configs.__file__).parent / "suites"

T = TypeVar("T")
Parsers = Mapping[str, Callable[[Any], object]]


@dataclass(frozen=True)
class ModelEntry:
    """A `[model.NAME]` table: a user's script with its data, or XCSP3 files."""

    script: str | None = None
    xcsp3: tuple[str, ...] = ()
    data: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    variants: tuple[str, ...] = ()
    args: tuple[str, ...] = ()
    files: tuple[str, ...] = ()


@dataclass(frozen=True)
class Suite:
    """Paths start from `folder`. `cores` is for each run; without it, each solver of a run has one."""

    folder: Path
    families: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    model: Mapping[str, ModelEntry] = field(default_factory=dict)
    variants: tuple[str, ...] = VARIANTS[:1]
    encodings: tuple[str, ...] = ()
    solvers: tuple[str, ...] = ("default",)
    seeds: tuple[int, ...] = (0,)
    time_limit: float = 60.0
    cores: int | None = None
    memory_limit: int | None = None
    best_known: str | None = None
    skip_missing: bool = False
    lowered: bool = False
    portfolio: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    solver: Mapping[str, SolverEntry] = field(default_factory=dict)


def load_suite(name: str | Path, **options: object) -> Suite:
    """Read a shipped suite or a file, and apply the options that are not None. Raises `InputError`."""
    path = find_toml("suite", name, SUITES)
    table = read_toml(path)
    with inside(path):
        if table.pop("format", FORMAT) != FORMAT:
            raise InputError(f"this release reads suites of format {FORMAT} only")
        suite = Suite(path.parent, **parse_table(table, _SUITE))
        if not (suite.families or suite.model):
            raise InputError("the suite has nothing to run: give `families` or a [model.NAME] table")
        if taken := suite.families.keys() & suite.model.keys():
            raise InputError(f"[model.{min(taken)}]: a family of the suite has this name")
    given = parse_table({key: value for key, value in options.items() if value is not None}, _OPTIONS)
    if "families" in given:
        suite = _keep_families(suite, given.pop("families"))
    if "variants" in given:
        suite = _keep_variants(suite, given.pop("variants"))
    if "cores" in given:
        given["portfolio"] = {key: {**each, "cores": given["cores"]} for key, each in suite.portfolio.items()}
    return replace(suite, **given)


def _keep_families(suite: Suite, names: tuple[str, ...]) -> Suite:
    listed = [*suite.families, *suite.model]
    for name in names:
        if name not in listed:
            if name in family_names():
                raise InputError(f"the suite does not list {name!r}. It has: {', '.join(listed)}.")
            raise unknown("family", name, listed)
    return replace(
        suite,
        families={name: files for name, files in suite.families.items() if name in names},
        model={name: entry for name, entry in suite.model.items() if name in names},
    )


def _keep_variants(suite: Suite, names: tuple[str, ...]) -> Suite:
    """Each family and script keeps those of the variants that it has. A model without variants stays."""
    known = {variant for entry in suite.model.values() for variant in entry.variants}
    known.update(VARIANTS if suite.families else ())
    if not known:
        raise InputError("--variants: no model of the suite has variants")
    for name in names:
        if name not in known:
            raise unknown("variant", name, known)
    models = {
        name: replace(entry, variants=kept)
        for name, entry in suite.model.items()
        if (kept := tuple(each for each in entry.variants if each in names)) or not entry.variants
    }
    return replace(suite, variants=tuple(name for name in names if name in VARIANTS), model=models)


def _distinct(parse_item: Callable[[Any], T], expected: str) -> Callable[[object], tuple[T, ...]]:
    def parse(value: object) -> tuple[T, ...]:
        if not isinstance(value, list | tuple) or not value:
            raise ValueError(expected)
        try:
            items = tuple(map(parse_item, value))
        except InputError:
            raise
        except ValueError:
            raise ValueError(expected) from None
        if len(set(items)) < len(items) or "" in items:
            raise ValueError(expected)
        return items

    return parse


def _choices(kind: str, choices: tuple[str, ...]) -> Callable[[object], tuple[str, ...]]:
    def parse(value: object) -> tuple[str, ...]:
        for name in (names := _names(value)):
            if name not in choices:
                raise unknown(kind, name, choices)
        return names

    return parse


def _patterns(value: object) -> tuple[str, ...]:
    return _names([value] if isinstance(value, str) else value)


def _families(value: object) -> dict[str, tuple[str, ...]]:
    table = value if isinstance(value, dict) else dict.fromkeys(_names(value), "*")
    _choices("family", tuple(family_names()))(list(table))
    return parse_table(table, dict.fromkeys(table, _patterns))


def _named_tables(kind: str, parse_one: Callable[[object], T]) -> Callable[[object], dict[str, T]]:
    def parse(value: object) -> dict[str, T]:
        if not isinstance(value, dict):
            raise ValueError(f"tables such as [{kind}.NAME]")
        parsed = {}
        for name, table in value.items():
            with inside(f"[{kind}.{name}]"):
                parsed[name] = parse_one(table)
        return parsed

    return parse


def _model(table: object) -> ModelEntry:
    given = parse_table(table, _MODEL)
    if ("script" in given) == ("xcsp3" in given):
        raise InputError("give either `script` or `xcsp3`")
    if "xcsp3" in given and len(given) > 1:
        raise InputError(f"only a script takes `{min(given.keys() - {'xcsp3'})}`")
    return ModelEntry(**given)


def _portfolio(table: object) -> dict[str, Any]:
    given = parse_table(table, _PORTFOLIO)
    if not given.keys() & {"config", "solvers"}:
        raise InputError("give `solvers` or a `config`")
    return given


_names = _distinct(parse_text, "a list of one or more different names")

_MODEL: Parsers = {
    "script": parse_text,
    "xcsp3": _patterns,
    "data": _patterns,
    "values": _names,
    "variants": _names,
    "args": parse_texts,
    "files": _patterns,
}

_PORTFOLIO: Parsers = {
    "config": parse_text,
    "solvers": _names,
    "reserve": parse_texts,
    "cores": parse_integer(least=1),
    "confirm": parse_flag,
    "lowered": parse_flag,
    "sharing": parse_texts,
}

_OPTIONS: Parsers = {
    "families": _names,
    "variants": _names,
    "encodings": _choices("encoding", ENCODINGS),
    "solvers": _names,
    "seeds": _distinct(parse_integer(least=0), "a list of different whole numbers, such as [0, 1, 2]"),
    "time_limit": parse_seconds,
    "cores": parse_integer(least=1),
    "memory_limit": parse_bytes,
    "lowered": parse_flag,
}

_SUITE: Parsers = {
    **_OPTIONS,
    "families": _families,
    "variants": _choices("variant", VARIANTS),
    "best_known": parse_text,
    "skip_missing": parse_flag,
    "model": _named_tables("model", _model),
    "portfolio": _named_tables("portfolio", _portfolio),
    "solver": lambda tables: load_settings(solver=tables).solver,
}

"""The instances of a suite: each model with one data file, in one variant."""

import glob
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from schedport.campaign.record import digest
from schedport.campaign.sources import installed_digest, script_modules
from schedport.campaign.suite import ModelEntry, Suite
from schedport.compiling.source import ModelSource
from schedport.errors import InputError, inside, unknown
from schedport_models import example_file


@dataclass(frozen=True)
class InputFile:
    path: Path
    digest: str

    @classmethod
    def at(cls, path: Path) -> "InputFile":
        return cls(path, digest(_read(path)))

    def read(self) -> bytes:
        """Raises `InputError` unless the file still holds what the run's identity says."""
        content = _read(self.path)
        if digest(content) != self.digest:
            raise InputError(f"{self.path} changed during the campaign. Give the same command to go on.")
        return content


@dataclass(frozen=True)
class Case:
    """A run gets a folder with copies of `files`, under their keys. `source` refers to those copies."""

    family: str
    instance: str
    source: ModelSource
    files: Mapping[str, InputFile]
    installed_digest: str
    data_digest: str
    model_digest: str

    @property
    def takes_encoding(self) -> bool:
        return self.source.kind != "xcsp3" and (self.source.kind, self.source.variant) != (
            "family",
            "classical",
        )


def find_cases(
    suite: Suite, instances: Path | None, warn: Callable[[str], None], examples: bool = False
) -> list[Case]:
    """With `examples`, each family runs its own example in place of its files. Raises `InputError`."""
    if suite.families and not examples:
        if instances is None:
            raise InputError("give --instances DIR, with a folder for each family, or try --examples")
        if not instances.is_dir():
            raise InputError(f"{instances}: no such folder")

    def missing(error: InputError) -> None:
        if not suite.skip_missing:
            raise error
        warn(str(error))

    cases: list[Case] = []
    for family, patterns in suite.families.items():
        if instances is None or examples:
            paths = [example_file(family)]
        else:
            paths = _family_files(instances / family, patterns, missing)
        cases += _family_cases(family, paths, suite.variants)
    for name, entry in suite.model.items():
        with inside(f"[model.{name}]"):
            cases += (_script_cases if entry.script else _xcsp3_cases)(name, entry, suite.folder)
    if not cases:
        raise InputError(f"{instances}: none of the suite's files is here")
    return cases


def select_cases(cases: Sequence[Case], patterns: Sequence[str]) -> list[Case]:
    """Keep the cases whose FILE or FAMILY/FILE matches a pattern. Raises `InputError` for an idle pattern."""

    def chosen(case: Case, pattern: str) -> bool:
        return _matches(case.instance, pattern) or _matches(f"{case.family}/{case.instance}", pattern)

    for pattern in patterns:
        if not any(chosen(case, pattern) for case in cases):
            raise unknown("file of the suite", pattern, {case.instance for case in cases})
    return [case for case in cases if any(chosen(case, pattern) for pattern in patterns)]


def storable(text: str) -> str:
    """Return the text as valid Unicode, which a file's name need not be."""
    return text.encode(errors="backslashreplace").decode()


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _matches(name: str, pattern: str) -> bool:
    return name == pattern or fnmatchcase(name.lower(), pattern.lower())


def _family_files(folder: Path, patterns: Sequence[str], missing: Callable[[InputError], None]) -> list[Path]:
    if not folder.is_dir():
        missing(InputError(f"{folder}: no such folder"))
        return []
    names = sorted(path.name for path in folder.glob("[!.]*") if path.is_file())
    found = {pattern: [name for name in names if _matches(name, pattern)] for pattern in patterns}
    if idle := [pattern for pattern, matches in found.items() if not matches]:
        missing(InputError(f"{folder}: no file matches {', '.join(idle)}"))
    return [folder / name for name in dict.fromkeys(name for matches in found.values() for name in matches)]


def _family_cases(family: str, paths: Sequence[Path], variants: Sequence[str]) -> Iterator[Case]:
    code = {variant: installed_digest("family", family, variant) for variant in variants}
    for path in paths:
        data, copy = InputFile.at(path), f"data/{path.name}"
        for variant in variants:
            source = ModelSource("family", family, copy, variant)
            yield Case(
                family, storable(path.name), source, {copy: data}, code[variant], data.digest, code[variant]
            )


def _xcsp3_cases(family: str, entry: ModelEntry, folder: Path) -> Iterator[Case]:
    for path in _named_once(_own_files(folder, entry.xcsp3)):
        if not path.name.lower().endswith((".xml", ".lzma")):
            raise InputError(f"{path}: an XCSP3 file ends in .xml or .xml.lzma")
        file, source = InputFile.at(path), ModelSource("xcsp3", path.name)
        yield Case(family, storable(path.name), source, {path.name: file}, "", file.digest, "")


def _script_cases(family: str, entry: ModelEntry, folder: Path) -> Iterator[Case]:
    script = (folder / str(entry.script)).resolve()
    if script.suffix.lower() != ".py":
        raise InputError(f"{script}: a script ends in .py; XCSP3 files go under `xcsp3`")
    extras = [Path(os.path.normpath(path)) for path in _own_files(script.parent, entry.files)]
    files = {script.name: InputFile.at(script)}
    for path in [*script_modules(script), *extras]:
        if not path.is_relative_to(script.parent):
            raise InputError(f"{path}: `files` must lie in or under the script's folder")
        files[path.relative_to(script.parent).as_posix()] = InputFile.at(path)
    code = installed_digest("script", script.name, None)
    model = digest([code, entry.args, {name: file.digest for name, file in files.items()}])

    def cases(
        instance: str, data: str | None, inputs: Mapping[str, InputFile], content: str
    ) -> Iterator[Case]:
        for variant in entry.variants or [None]:
            source = ModelSource("script", script.name, data, variant, entry.args)
            yield Case(family, storable(instance), source, inputs, code, content, model)

    for path in _named_once(_own_files(folder, entry.data)):
        data, copy = InputFile.at(path), f"data/{path.name}"
        if files.get(copy, data).digest != data.digest:
            raise InputError(f"{path}: another file of the model is called {copy}")
        yield from cases(path.name, copy, {**files, copy: data}, data.digest)
    for value in entry.values:
        if (folder / value).is_file():
            raise InputError(f"{value} is a file: list it under `data`, not `values`")
        yield from cases(value, value, files, digest(value))
    if not (entry.data or entry.values):
        yield from cases(script.name, None, files, "")


def _own_files(folder: Path, patterns: Sequence[str]) -> list[Path]:
    paths: list[Path] = []
    for pattern in patterns:
        # Unlike Path.glob, this takes absolute patterns, and passes over hidden files.
        names = sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
        names = [pattern] if (folder / pattern).is_file() else names
        if not (matches := [folder / name for name in names if (folder / name).is_file()]):
            raise InputError(f"no file matches {folder / pattern}")
        paths += matches
    return list(dict.fromkeys(paths))


def _named_once(paths: Sequence[Path]) -> Sequence[Path]:
    seen: dict[str, Path] = {}
    for path in paths:
        if seen.setdefault(path.name, path) != path:
            raise InputError(f"{seen[path.name]} and {path} have one name; give each a [model.NAME] table")
    return paths

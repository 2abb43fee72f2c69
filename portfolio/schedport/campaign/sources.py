"""The code behind a model, so that a change to it makes a new run."""

import ast
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from schedport.campaign.record import digest
from schedport.errors import InputError
from schedport.textfiles import read_text

_MODELS = "schedport_models"
_LANGUAGE = ("sched_core", "sched_model")
_DRAWING = "visu"


def script_modules(script: Path) -> list[Path]:
    """Return the script, and the modules in or under its folder that it imports, directly or not."""
    return _closure([script], script.parent, "")


def installed_digest(kind: str, name: str, variant: str | None) -> str:
    """Return a fingerprint of the installed code that builds this model and lowers it."""
    if kind == "xcsp3":
        return ""
    sources: dict[str, str] = {}
    if kind == "family":
        models = _folder(_MODELS)
        entries = [models / name / "data.py", models / name / f"{variant}.py"]
        sources |= _digests(_closure(entries, models.parent, _MODELS), models.parent)
    if (kind, variant) != ("family", "classical"):
        for package in map(_folder, _LANGUAGE):
            files = [path for path in package.rglob("*.py") if path.relative_to(package).parts[0] != _DRAWING]
            sources |= _digests(files, package.parent)
    return digest([version("pycsp3"), sources])


def _folder(package: str) -> Path:
    spec = find_spec(package)  # without importing it, which would load PyCSP3
    assert spec and spec.origin
    return Path(spec.origin).parent


def _digests(paths: Iterable[Path], root: Path) -> dict[str, str]:
    return {path.relative_to(root).as_posix(): digest(path.read_bytes()) for path in paths}


def _closure(entries: list[Path], root: Path, package: str) -> list[Path]:
    found = [path for path in entries if path.is_file()]
    for path in found:
        for parts in _imports(path, path.relative_to(root).parts[:-1]):
            if package and parts[:1] != (package,):
                continue
            for length in range(1, len(parts) + 1):
                stem = root.joinpath(*parts[:length])
                candidates = stem / "__init__.py", stem.with_suffix(".py")
                found += [each for each in candidates if each.is_file() and each not in found]
    return found


def _imports(path: Path, package: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    for node in ast.walk(_parse(path)):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ((*base, *module, alias.name) for alias in node.names)


def _parse(path: Path) -> ast.Module:
    """A file that does not parse imports nothing. Its runs fail, and name the line."""
    try:
        try:
            return ast.parse(read_text(path))
        except InputError:  # it may declare another encoding
            return ast.parse(path.read_bytes())
    except (SyntaxError, ValueError, OSError):
        return ast.Module([], [])

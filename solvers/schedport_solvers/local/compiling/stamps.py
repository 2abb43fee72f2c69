"""Names a version of a kernel module by its own text and that of all kernel modules that it imports."""

import ast
import hashlib
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path


class Sources:
    """The modules of a package, as they were when this object was made."""

    def __init__(self, package: str, folder: Path) -> None:
        self._paths: dict[str, Path] = {}
        for path in folder.rglob("*.py"):
            parts = path.relative_to(folder).with_suffix("").parts
            self._paths[".".join([package, *parts]).removesuffix(".__init__")] = path
        self._texts = {module: _read(path) for module, path in self._paths.items()}
        self._imports: dict[str, set[str]] = {}
        self._stamps: dict[str, str] = {}

    def __contains__(self, module: str) -> bool:
        return module in self._paths

    def stamp(self, module: str) -> str:
        """Return a hash of everything in the package that the module's machine code can depend on."""
        if module not in self._stamps:
            texts = [(name, self._texts[name]) for name in sorted(self._reached_from(module))]
            self._stamps[module] = hashlib.sha256(repr(texts).encode()).hexdigest()[:16]
        return self._stamps[module]

    def have_changed(self, module: str) -> bool:
        """Whether a file behind the stamp was edited since. Python may then have imported either text."""
        return any(_read(self._paths[name]) != self._texts[name] for name in self._reached_from(module))

    def _reached_from(self, module: str) -> set[str]:
        reached, pending = {module}, [module]
        while pending:
            name = pending.pop()
            if name not in self._imports:
                self._imports[name] = self._paths.keys() & self._imported_names(name)
            pending += self._imports[name] - reached
            reached |= self._imports[name]
        return reached

    def _imported_names(self, module: str) -> Iterator[str]:
        """Yield each name that may be a module. In `from a import b`, both `a` and `a.b` may be."""
        is_package = self._paths[module].name == "__init__.py"
        package = module if is_package else module.rpartition(".")[0]
        for statement in ast.parse(self._texts[module]).body:
            if isinstance(statement, ast.FunctionDef):  # Numba allows no import in a function
                continue
            for node in ast.walk(statement):
                if isinstance(node, ast.Import):
                    yield from (alias.name for alias in node.names)
                elif isinstance(node, ast.ImportFrom):
                    origin = resolve_name("." * node.level + (node.module or ""), package)
                    yield origin
                    yield from (f"{origin}.{alias.name}" for alias in node.names)


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:  # an editor has just moved it
        return b""

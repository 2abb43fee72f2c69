"""Problem families, one folder each.

A folder holds `data.py` with `read(path)`, the two models `scheduling.py` and `classical.py`, each with
`build(instance)`, and a small `example.*` file. Its `__init__.py` has a one-line summary and the `FORMATS`
that it reads. Importing this package loads no model, and so no PyCSP3.
"""

from importlib import import_module
from pathlib import Path

VARIANTS = ("scheduling", "classical")

_ROOT = Path(__file__).parent


def family_names() -> list[str]:
    return sorted(reader.parent.name for reader in _ROOT.glob("*/data.py"))


def family_summary(family: str) -> str:
    return import_module(f"{__name__}.{family}").__doc__ or ""


def family_formats(family: str) -> tuple[str, ...]:
    """Return the usual extensions of the family's files. Readers go by content, not by extension."""
    return tuple(import_module(f"{__name__}.{family}").FORMATS)


def example_file(family: str) -> Path:
    return next((_ROOT / family).glob("example.*"))

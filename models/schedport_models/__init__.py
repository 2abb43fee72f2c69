"""Problem families, one folder each.

A folder holds `data.py` with `read(path)`, the two models `scheduling.py` and `classical.py`, each with
`build(instance)`, and a small `example.*` file. Importing this package loads no model, and so no PyCSP3.
"""

from pathlib import Path

VARIANTS = ("scheduling", "classical")

_ROOT = Path(__file__).parent


def family_names() -> list[str]:
    return sorted(reader.parent.name for reader in _ROOT.glob("*/data.py"))


def example_file(family: str) -> Path:
    return next((_ROOT / family).glob("example.*"))

"""What the user names as a model."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from schedport.errors import InputError, unknown
from schedport_models import VARIANTS, family_names


@dataclass(frozen=True)
class ModelSource:
    """`posted` is the model that this very process has built so far."""

    kind: Literal["script", "xcsp3", "family", "posted"]
    name: str = ""
    data: str | None = None
    variant: str | None = None
    arguments: tuple[str, ...] = ()

    @property
    def data_files(self) -> list[str]:
        """The data, and each word of it if it is a list such as `[orders.csv,machines.csv]`."""
        return [self.data, *re.split(r"[\[\](),=]", self.data)] if self.data else []

    @property
    def title(self) -> str:
        return " ".join(Path(part).name for part in (self.name, self.data) if part) or "schedule"


def resolve_source(
    model: str | Path | None,
    data: str | Path | None = None,
    variant: str | None = None,
    arguments: tuple[str, ...] = (),
) -> ModelSource:
    """Work out what kind of model this is. Raises `InputError`."""
    name, data_text = str(model), None if data is None else str(data)
    if model is not None and name in family_names() and not Path(name).is_file():
        if variant is not None and variant not in VARIANTS:
            raise unknown("variant", variant, VARIANTS)
        if arguments:
            raise InputError(f"the family {name!r} takes no model arguments")
        return ModelSource("family", name, data_text, variant or VARIANTS[0])
    if model is not None and not Path(name).is_file():
        if Path(name).is_dir():
            raise InputError(f"{name}: a folder, not a model")
        raise (
            InputError(f"{name}: no such file")
            if Path(name).suffix
            else unknown("family", name, family_names())
        )
    if name.lower().endswith(".py"):
        return ModelSource("script", name, data_text, variant, arguments)
    if model is not None and not name.lower().endswith((".xml", ".lzma")):
        raise InputError(
            f"{name}: a model is a .py script, an .xml or .xml.lzma file, or a family's name. "
            "For a data file, name its family and give the file to --data."
        )
    if data is not None or variant is not None or arguments:
        raise InputError("only a script or a family takes data, a variant or model arguments")
    return ModelSource("posted") if model is None else ModelSource("xcsp3", name)

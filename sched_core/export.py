"""Hand the script's model to schedport, and take its solution back."""

import json
from dataclasses import replace
from pathlib import Path

from lxml import etree

from sched_core.bridge.document import Document, group_constraints
from sched_core.bridge.extraction import AUXILIARY_ARRAY, extract_model
from sched_core.bridge.membership import plain_operators
from sched_core.bridge.origins import record_origins
from sched_core.bridge.solving import mark_compiled, store_solution
from sched_core.recording import current
from sched_core.slips.report import find_slips, warn_of_slips
from sched_model.model import Model
from sched_model.storage import save_model

__all__ = ["current_model", "export_model", "record_origins", "store_solution"]


def current_model(grouped: bool = True) -> Model:
    """Return the model as it is posted now, with its warnings.

    Without `grouped`, each of PyCSP3's own constraints keeps the line that `record_origins` gave it. Raises
    `ModelError`, or `Unsupported` for a constraint outside XCSP3-core.
    """
    with plain_operators():
        return _typed(_document(grouped))


def export_model(folder: Path, warn: bool = False) -> None:
    """Write `model.json` into the folder, as `sched_model.storage` reads it.

    A script with nothing of ours in it is XCSP3 already. It leaves `instance.xml` as PyCSP3 writes it
    instead, and `notes.json` with its `warnings` and, as `hidden`, the ids of the variables and arrays that
    the user did not declare.

    With `warn`, the slips are also shown as a `ModelWarning`, as a script that solves its own model expects.
    """
    with plain_operators():
        document = _document(grouped=True)
        if document.is_plain and not current().kpis:
            _write_plain(document, folder)
        else:
            save_model(_typed(document), folder / "model.json")
        if warn:
            warn_of_slips(current().submitted)


def _write_plain(document: Document, folder: Path) -> None:
    current().submitted = Model()
    text = etree.tostring(document.root, pretty_print=True, encoding="UTF-8", xml_declaration=False)
    (folder / "instance.xml").write_bytes(text)
    notes = {
        "format": 1,
        "warnings": find_slips(Model()),
        "hidden": [AUXILIARY_ARRAY, *document.idle_variables],
    }
    (folder / "notes.json").write_text(json.dumps(notes), encoding="utf-8")


def _document(grouped: bool) -> Document:
    if grouped:
        group_constraints()
    mark_compiled()
    return Document()


def _typed(document: Document) -> Model:
    current().submitted = model = extract_model(document)
    return replace(model, warnings=tuple(find_slips(model)))

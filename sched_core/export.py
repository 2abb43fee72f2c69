"""Write the model for schedport: the XCSP3 instance, and a manifest that leads back to the user's names."""

import json
from pathlib import Path

from sched_core import model
from sched_core.bridge.hooks import own_variable_names, store_solution, write_instance

__all__ = ["export_model", "store_solution"]


def export_model(folder: Path) -> None:
    """Write `instance.xml` and `manifest.json` into the folder."""
    write_instance(str(folder / "instance.xml"))
    lowering = model.current().lowering
    assert lowering is not None
    places = {name: lowering.placement(x) for name, x in model.current().intervals.items()}
    manifest = {
        "intervals": {name: [str(x.start), str(x.end), str(x.present)] for name, x in places.items()},
        "variables": own_variable_names(),
        "proof_warnings": [],
    }
    (folder / "manifest.json").write_text(json.dumps(manifest), encoding="utf-8")

"""Write the model for schedport: the XCSP3 instance, and a manifest that leads back to the user's names."""

import json
from pathlib import Path

from sched_core import model
from sched_core.bridge.compiling import own_variable_names, write_instance
from sched_core.bridge.membership import plain_operators
from sched_core.bridge.solving import store_solution
from sched_core.chart import describe_chart
from sched_core.slips.report import find_slips

__all__ = ["export_model", "store_solution"]


def export_model(folder: Path) -> None:
    """Write `instance.xml` and `manifest.json` into the folder.

    In the manifest, `intervals` gives each start, end and presence as an XCSP3 expression, `variables` the
    user's own ids, `warnings` the model's likely slips, `proof_warnings` what to show beside an UNSAT or
    OPTIMUM, and `assumed_horizon` the inferred time by which intervals without an upper bound end, or null
    when there is none.
    """
    slips = find_slips()
    write_instance(folder / "instance.xml")
    current = model.current()
    lowering = current.lowering
    assert lowering is not None
    with plain_operators():
        places = {name: lowering.placement(x) for name, x in current.intervals.items()}
        manifest = {
            "format": 1,
            "intervals": {name: [str(x.start), str(x.end), str(x.present)] for name, x in places.items()},
            "variables": own_variable_names(),
            "chart": describe_chart(lowering),
            "warnings": slips,
            "proof_warnings": lowering.proof_warnings,
            "assumed_horizon": lowering.horizon
            if lowering.open_intervals and current.horizon is None
            else None,
        }
    (folder / "manifest.json").write_text(json.dumps(manifest), encoding="utf-8")

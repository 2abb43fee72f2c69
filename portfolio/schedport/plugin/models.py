"""Reading a model's file, in a solver's own process."""

from pathlib import Path

from sched_model.model import Model


def load_model(path: str | Path) -> Model:
    """Return the model in `Job.path`, which is a `.json` model or an XCSP3 file."""
    from sched_model import storage  # it loads an XML parser, which a plugin's hooks do not need

    return storage.load_model(Path(path))

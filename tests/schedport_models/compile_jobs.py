"""A program that compiles each (family, file, variant, folder) of its input, in a process of its own."""

import json
import os
import sys
import traceback
from importlib import import_module
from pathlib import Path


def main(jobs):
    instances = [
        import_module(f"schedport_models.{family}.data").read(Path(file)) for family, file, _, _ in jobs
    ]
    sys.argv = [""]
    from sched_core.export import export_model

    for instance, (family, _, variant, out) in zip(instances, jobs, strict=True):
        Path(out).mkdir()
        if child := os.fork():
            os.waitpid(child, 0)
            continue
        try:
            import_module(f"schedport_models.{family}.{variant}").build(instance)
            export_model(Path(out))
        except BaseException:
            (Path(out) / "error.txt").write_text(traceback.format_exc())
        os._exit(0)
    os._exit(0)  # PyCSP3's exit hook would write a file


if __name__ == "__main__":
    main(json.load(sys.stdin))

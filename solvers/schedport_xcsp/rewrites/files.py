"""From an instance and a list of passes to the file that a solver reads."""

import re
from collections.abc import Iterable
from pathlib import Path

from schedport_xcsp.instance import Instance
from schedport_xcsp.rewrites.draft import Pass
from schedport_xcsp.writer import write_instance

# Markup that solvers are known to read as we do. The reader unrolls other markup, such as `slide` or
# `matrix`, into constraints that a solver's own reading of it may not match.
_UNTESTED_MARKUP = re.compile(
    rb"""<(?!/|(?:instance|variables|var|array|constraints|block|group|args|intension|noOverlap|cumulative
    |origins|lengths|heights|condition|sum|list|coeffs|allDifferent|objectives|minimize|maximize)[\s>])
    |\s(?!(?:format|id|size|class|note)=|type="(?:C[OS]P|sum|minimum|maximum)")\w+\s*=
    | [&%][^0-9] | [^\t\n\x20-\x7e]""",
    re.VERBOSE,
)


def apply_passes(instance: Instance, passes: Iterable[Pass]) -> Instance:
    """Raises `Unsupported` when a pass refuses the instance."""
    for each in passes:
        instance = each(instance)
    return instance


def solver_file(original: Instance, path: Path, rewritten: Instance, folder: Path) -> Path:
    """Return `instance.xml` in the folder: the original file if it can stand, or else the rewrite."""
    target = folder / "instance.xml"
    if rewritten == original and not _UNTESTED_MARKUP.search(path.read_bytes()):
        target.symlink_to(path.resolve())
    else:
        write_instance(rewritten, target)
    return target

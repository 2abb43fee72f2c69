"""Read an XCSP3 file into an `Instance`."""

from pathlib import Path

from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.instance import Instance
from schedport_xcsp.reader.document import load_document, located
from schedport_xcsp.reader.structure import read_constraints, read_objective
from schedport_xcsp.reader.variables import read_variables

__all__ = ["read_instance"]


def read_instance(path: Path) -> Instance:
    """Read a `.xml` or `.xml.lzma` file.

    Raises `FormatError` for an invalid file and `Unsupported` for one outside XCSP3-core, each with the
    file, line and cause.
    """
    try:
        root = load_document(path)
        with located(root):
            if root.tag != "instance":
                raise FormatError(f"the root element is <{root.tag}>, not <instance>")
        scope = read_variables(root)
        return Instance(
            variables=scope.variables,
            constraints=tuple(read_constraints(root, scope)),
            objective=read_objective(root, scope),
            arrays=scope.arrays,
        )
    except (FormatError, Unsupported) as error:
        raise type(error)(f"{path}: {error}") from None

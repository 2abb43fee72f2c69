"""Read an XCSP3 file into an `Instance`."""

from pathlib import Path

from schedport_xcsp.collector import collector_paused
from schedport_xcsp.constraints import Source
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.instance import Instance
from schedport_xcsp.reader.document import (
    Located,
    Node,
    check_attributes,
    children_of,
    load_document,
    parse_document,
    refusal,
    unknown_element,
)
from schedport_xcsp.reader.objective import read_objective
from schedport_xcsp.reader.structure import read_block
from schedport_xcsp.reader.variables import read_variables

__all__ = ["parse_instance", "read_instance"]

# Annotations only advise a search, so they are not read.
_SECTIONS = ("variables", "constraints", "objectives", "annotations")


def read_instance(path: Path) -> Instance:
    """Read a `.xml` or `.xml.lzma` file.

    Raises `FormatError` for an invalid file, and `Unsupported` for one outside XCSP3-core or past a limit,
    each with the file, line and cause.
    """
    try:
        return _instance(load_document(path))
    except (FormatError, Unsupported) as error:
        raise type(error)(f"{path}: {error}") from None


def parse_instance(text: str) -> Instance:
    """Read the text of an instance. Raises as `read_instance` does."""
    return _instance(parse_document(text.encode(errors="replace"), "utf-8"))


def _instance(root: Node) -> Instance:
    with collector_paused(), Located(root):
        sections = _sections(root)
        check_attributes(sections["variables"])
        scope = read_variables(sections["variables"])
        constraints = (
            read_block(sections["constraints"], scope, Source()) if "constraints" in sections else []
        )
        return Instance(
            variables=scope.variables,
            constraints=tuple(constraints),
            objective=read_objective(sections["objectives"], scope) if "objectives" in sections else None,
            arrays=scope.arrays,
            symbols=tuple(scope.symbols),
            symbolic=frozenset(scope.symbolic),
        )


def _sections(root: Node) -> dict[str, Node]:
    if root.tag != "instance":
        raise FormatError(f"the root element is <{root.tag}>, not <instance>")
    schema_hints = [str(name) for name in root.attrib if str(name).startswith("{")]
    check_attributes(root, {"format", "type", *schema_hints})
    for name, known in (("format", ("XCSP3",)), ("type", ("CSP", "COP"))):
        if (value := root.get(name, known[0])) not in known:
            raise Unsupported(f"an <instance> of {name} {value[:40]!r} is not in XCSP3-core")
    sections: dict[str, Node] = {}
    for node in children_of(root):
        if node.tag not in _SECTIONS:
            raise unknown_element(node)
        if sections.setdefault(node.tag, node) is not node:
            raise refusal(node, FormatError(f"a second <{node.tag}>"))
    if "variables" not in sections:
        raise FormatError("<instance> has no <variables>")
    return sections

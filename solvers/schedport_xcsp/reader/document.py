"""From a file to an XML tree, and from an element back to its line."""

import codecs
import lzma
from collections.abc import Collection
from pathlib import Path
from types import TracebackType
from typing import TypeAlias

from lxml import etree

from schedport_xcsp import limits
from schedport_xcsp.errors import FormatError, Unsupported

Node: TypeAlias = etree._Element

LABELS = frozenset({"id", "class", "note"})
"""Attributes that any element may have, and that change no meaning."""


def load_document(path: Path) -> Node:
    return parse_document(read_content(path))


def read_content(path: Path) -> bytes:
    """Return the bytes of a file, decompressed if its name ends in `.lzma`."""
    chunks, size = [], 0
    try:
        with lzma.open(path) if path.suffix.lower() == ".lzma" else path.open("rb") as stream:
            while chunk := stream.read(2**20):
                chunks.append(chunk)
                if (size := size + len(chunk)) > limits.MAX_BYTES:
                    raise Unsupported(f"the XML is larger than the limit of {limits.MAX_BYTES:,} bytes")
    except OSError as error:
        raise FormatError(error.strerror or str(error)) from None
    except (lzma.LZMAError, EOFError) as error:
        raise FormatError(f"cannot decompress: {error}") from None
    return b"".join(chunks)


def parse_document(content: bytes, encoding: str | None = None) -> Node:
    # An editor that saves as UTF-16 leaves the old declaration in place, so the mark decides.
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        try:
            content, encoding = content.decode("utf-16").encode(), "utf-8"
        except UnicodeDecodeError as error:
            line = content[: error.start].decode("utf-16", "replace").count("\n") + 1
            raise FormatError(f"line {line}: broken UTF-16 text: {error.reason}") from None
    elif content.startswith(codecs.BOM_UTF8):
        encoding = "utf-8"
    if not content or content.isspace():
        raise FormatError("line 1: the file is empty")
    parser = etree.XMLParser(
        encoding=encoding,
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
        huge_tree=True,  # a table may be longer than libxml2's usual 10 MB
    )
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise FormatError(f"line {error.lineno or 1}: malformed XML: {' '.join(error.msg.split())}") from None
    # Solvers read the same file, with parsers that might fetch what a DTD names.
    if root.getroottree().docinfo.internalDTD is not None:
        line = content.count(b"\n", 0, max(content.find(b"<!DOCTYPE"), 0)) + 1
        raise FormatError(f"line {line}: XCSP3 has no <!DOCTYPE>, and entities are never resolved")
    return root


def line_of(node: Node) -> int:
    line: int = node.sourceline or 0  # type: ignore[assignment]
    # libxml2 keeps 16 bits of an element's line. Past that, it gives the line on which the first text ends.
    return line - node.text.count("\n") if line > 65535 and node.text else line


def refusal(node: Node, error: FormatError | Unsupported) -> FormatError | Unsupported:
    """Return the error with the node's line in front, unless it has a line already."""
    return error if str(error).startswith("line ") else type(error)(f"line {line_of(node)}: {error}")


class Located:
    """A context that puts the node's line in front of the errors raised inside."""

    def __init__(self, node: Node) -> None:
        self._node = node

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        if isinstance(error, FormatError | Unsupported):
            raise refusal(self._node, error) from None


def unknown_element(node: Node) -> FormatError | Unsupported:
    parent = node.getparent()
    place = "" if parent is None else f" in <{parent.tag}>"
    return refusal(node, Unsupported(f"the element <{node.tag}>{place} is not supported"))


def check_attributes(node: Node, known: Collection[str] = ()) -> None:
    for name in node.keys():  # noqa: SIM118 (iterating over an element gives its children)
        if name not in LABELS and name not in known:
            raise refusal(node, Unsupported(f"the attribute {name!r} of <{node.tag}> is not supported"))


def children_of(node: Node) -> list[Node]:
    """Return the children of an element that may hold no text."""
    children = list(node)
    for holder, text in zip([node, *children], [node.text, *[child.tail for child in children]], strict=True):
        if text and not text.isspace():
            raise refusal(holder, FormatError(f"stray text {text.strip()[:40]!r} in <{node.tag}>"))
    return children


def text_of(node: Node) -> str:
    """Return the text of an element that may hold no child."""
    if len(node):
        raise unknown_element(node[0])
    return node.text or ""

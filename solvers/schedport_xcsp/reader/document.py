"""From a file to an XML tree, and from an element back to its line."""

import lzma
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from lxml import etree

from schedport_xcsp.errors import FormatError, Unsupported

Node: TypeAlias = etree._Element


def load_document(path: Path) -> Node:
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True, huge_tree=True
    )
    try:
        content = path.read_bytes()
        return etree.fromstring(lzma.decompress(content) if path.suffix == ".lzma" else content, parser)
    except OSError as error:
        raise FormatError(error.strerror) from None
    except lzma.LZMAError as error:
        raise FormatError(f"cannot decompress: {error}") from None
    except etree.XMLSyntaxError as error:
        raise FormatError(f"line {error.lineno}: malformed XML: {error.msg}") from None


def line_of(node: Node) -> int:
    return int(node.sourceline or 0)  # type: ignore[call-overload, no-any-return]


@contextmanager
def located(node: Node) -> Iterator[None]:
    """Put the node's line in front of the errors raised inside."""
    try:
        yield
    except (FormatError, Unsupported) as error:
        raise type(error)(f"line {line_of(node)}: {error}") from None

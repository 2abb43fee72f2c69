"""The document that PyCSP3 writes for the model, in which our constraints and expressions are placeholders.

A list of our constraints leaves an empty `<block>`, called a slot. An expression of ours inside one of
PyCSP3's global constraints leaves a word such as `@3`.
"""

import re
from collections.abc import Iterator
from itertools import chain, count, islice
from typing import Any, NamedTuple, TypeAlias

from lxml import etree
from pycsp3 import compiler
from pycsp3.classes.entities import ECtr, VarEntities
from pycsp3.tools import xcsp

from sched_core.bridge.posting import Batch, Ours
from sched_core.completing import Posted
from sched_core.errors import ModelError, Origin
from sched_core.recording import current
from schedport_xcsp.constraints import Source

Element: TypeAlias = etree._Element

PLACEHOLDER = re.compile(r"@\d+")
DEFINING = "defining"
"""The class of a constraint that only gives a value to a variable that PyCSP3 introduced."""


class Entry(NamedTuple):
    """One element of the constraints. `source` has the classes and the note of the blocks around it."""

    element: Element
    source: Source
    origin: Origin
    posted: list[Posted] | None
    """Our constraints, if the element is a slot."""


def is_empty() -> bool:
    """Say whether the script has declared nothing."""
    return not VarEntities.items and not current().intervals


def placeholders_in(element: Element) -> list[str]:
    """Return the placeholders in an element, once for each time that they occur."""
    texts = (node.text for node in element.iter() if node.text and node.text.find("@") >= 0)
    return [key for text in texts for key in PLACEHOLDER.findall(text)]


def group_constraints() -> None:
    """Take the steps by which PyCSP3 makes its file compact."""
    compiler.build_similar_constraints()
    compiler.handle_slides()
    compiler.build_compact_forms()


class Document:
    """`root` is the `<instance>`. Build it with PyCSP3's operators switched off."""

    def __init__(self) -> None:
        if is_empty():
            raise ModelError("the model is empty: it declares no interval and no variable")
        self._slots: dict[Element, list[Posted]] = {}
        self._makers: dict[Element, Any] = {}
        self.idle_variables: list[str] = []
        self._origin = Origin()
        self._origins: dict[Element, Origin] = {}
        self._write_own = xcsp._constraints_recursive
        xcsp._constraints_recursive = self._write
        try:
            self.variables, self.constraints = xcsp._variables(), xcsp._constraints()
        finally:
            xcsp._constraints_recursive = self._write_own
        self.objectives, self.annotations = xcsp._objectives(), xcsp._annotations()
        self.root = etree.Element("instance", format="XCSP3", type="COP" if len(self.objectives) else "CSP")
        self.root.extend([self.variables, self.constraints])
        self.root.extend(section for section in (self.objectives, self.annotations) if len(section))
        if len(self.constraints) == 0 and self.is_plain:
            self._add_idle_constraint()

    @property
    def is_plain(self) -> bool:
        """Whether the document is the whole model, with nothing of ours in it."""
        recording = current()
        return not (recording.intervals or self._slots or (recording.operands and placeholders_in(self.root)))

    def entries(self) -> list[Entry]:
        """Return the constraints, groups and slots, in the order of posting."""
        return list(self._entries_in(self.constraints, Source()))

    def _entries_in(self, block: Element, outer: Source) -> Iterator[Entry]:
        for element in block:
            source = outer
            if element.attrib:
                classes = outer.classes.union(element.get("class", "").split())
                source = Source(classes=classes, note=element.get("note", outer.note))
            if element.tag == "block" and element not in self._slots:
                yield from self._entries_in(element, source)
                continue
            if getattr(self._makers.get(element), "is_definition", False):
                source = source._replace(classes=source.classes | {DEFINING})
            yield Entry(element, source, self._origins.get(element, Origin()), self._slots.get(element))

    def _add_idle_constraint(self) -> None:
        """ACE crashes on an instance without constraints."""
        declared = {element.get("id") for element in self.variables}
        names = (f"unconstrained{suffix}" for suffix in chain([""], (f"_{number}" for number in count(2))))
        self.idle_variables = list(islice((name for name in names if name not in declared), 2))
        for name in self.idle_variables:
            etree.SubElement(self.variables, "var", id=name).text = " 0..1 "
        etree.SubElement(self.constraints, "intension").text = f" le({','.join(self.idle_variables)}) "

    def _write(self, parent: Element, entity: Any) -> None:
        if isinstance(entity, Batch) or _is_ours(entity):
            members = entity.entities if isinstance(entity, Batch) else [entity]
            slot = xcsp._element("block", entity)
            parent.append(slot)
            self._slots[slot] = [member.constraint.posted for member in members if _is_ours(member)]
            for member in members:
                if not _is_ours(member):
                    self._write(parent, member)
            return
        # Only a call of `satisfy` is sure to know its line, which then counts for all that it posted.
        outer, last = self._origin, _last_child(parent)
        self._origin = getattr(entity, "origin", outer)
        self._write_own(parent, entity)
        if (written := _last_child(parent)) is not last and written is not None:
            self._origins.setdefault(written, self._origin)
            self._makers.setdefault(written, entity)
        self._origin = outer


def _last_child(parent: Element) -> Element | None:
    return next(reversed(parent), None)  # `len` would walk through all the children


def _is_ours(entity: Any) -> bool:
    return isinstance(entity, ECtr) and isinstance(entity.constraint, Ours)

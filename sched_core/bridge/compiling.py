"""Lower the model when PyCSP3's own `compile` or `solve` asks for its document.

PyCSP3's own variables, constraints and objective stay just as it wrote them, also those outside XCSP3-core.
So only the rest is lowered, as a model of its own, and the two documents are then joined.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING

from lxml import etree
from pycsp3 import compiler

from sched_core.bridge.document import PLACEHOLDER, Document, Element, Entry, placeholders_in
from sched_core.bridge.membership import plain_operators
from sched_core.completing import completed, constraints_of
from sched_core.errors import ModelError
from sched_core.recording import current
from sched_core.slips.report import warn_of_slips
from sched_model.model import Model
from sched_model.ranking import at_rank
from schedport_xcsp.constraints import Constraint, Verbatim
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Objective

if TYPE_CHECKING:
    from sched_model.lowering import Lowered

latest: "Lowered | None" = None
"""The lowering behind the latest document, or None if that held nothing of ours."""
declared_ids: list[str] = []
"""The id of each variable and array in the latest document."""


def install() -> None:
    compiler.build_document = build_document


def build_document(rank: int | None = None, limits: Sequence[int] = ()) -> Element:
    """Return the `<instance>` of the whole model, or with a `rank`, that of one goal as in `at_rank`."""
    global latest
    with plain_operators():
        document = Document()
        is_plain = document.is_plain
        current().submitted = model = Model() if is_plain else _our_part(document)
        warn_of_slips(model)
        latest = None if is_plain else _lowered(model if rank is None else at_rank(model, rank, limits))
        if latest is not None:
            _join(
                document,
                etree.fromstring(latest.text(), etree.XMLParser(remove_blank_text=True, huge_tree=True)),
            )
        declared_ids[:] = [element.get("id", "") for element in document.variables]
    return document.root


def _lowered(model: Model) -> "Lowered":
    from sched_model.lowering import lower  # a script that schedport runs seldom needs it

    try:
        return lower(model)
    except Unsupported as error:
        raise ModelError(str(error)) from None


def _our_part(document: Document) -> Model:
    """Take all that is ours out of the document."""
    recording = current()
    constraints = tuple(constraint for entry in document.entries() for constraint in _take(entry))
    objective = None
    for goal in document.objectives:
        if keys := placeholders_in(goal):
            objective = Objective(goal.tag == "minimize", "sum", (recording.operands[keys[0]].term,), (1,))
    # The lowering must avoid every id of the user's, also of variables that our part does not hold.
    taken = {element.get("id", ""): Domain.between(0, 0) for element in document.variables}
    own = {name: domain for name, domain in recording.variables.items() if name not in recording.helpers}
    arrays = {
        element.get("id", ""): _shape(element) for element in document.variables if element.tag == "array"
    }
    lone = {name: domain for name, domain in taken.items() if name not in arrays}
    return completed(Model(variables=lone | own, constraints=constraints, objective=objective, arrays=arrays))


def _shape(array: Element) -> tuple[int, ...]:
    return tuple(map(int, array.get("size", "").strip("[]").split("][")))


def _take(entry: Entry) -> Iterator[Constraint]:
    keys = placeholders_in(entry.element)
    if entry.posted is None and not keys:
        return
    _remove(entry.element)
    for posted in entry.posted or ():
        yield from constraints_of(posted, entry.source)
    if keys:
        numbers = count()
        for node in entry.element.iter():
            node.text = node.text and PLACEHOLDER.sub(lambda _: f"@{next(numbers)}", node.text)
        terms = tuple(current().operands[key].term for key in keys)
        source = entry.source._replace(line=entry.origin.line)
        yield Verbatim(
            etree.tostring(entry.element, encoding="unicode"), terms, source=source, file=entry.origin.file
        )


def _remove(element: Element) -> None:
    """Remove the element, and each block that this leaves empty."""
    parent = element.getparent()
    assert parent is not None
    parent.remove(element)
    if parent.tag == "block" and next(iter(parent), None) is None:
        _remove(parent)


def _join(document: Document, lowered: Element) -> None:
    declared = {element.get("id") for element in document.variables}
    for section in lowered:
        if section.tag == "variables":
            document.variables.extend([element for element in section if element.get("id") not in declared])
        elif section.tag == "constraints":
            document.constraints.extend(list(section))
        elif section.tag == "objectives":
            document.objectives[:] = list(section)

"""Write an `Instance` as XCSP3, in the plainest form of each element.

Reading the text back gives an equal instance, except that symbols have become integers. The writer changes
no constraint: a form that some solver cannot take is for `rewrites` to remove first.
"""

import lzma
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from math import prod
from pathlib import Path
from typing import TypeAlias

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.groups import grouped_by_shape, grouped_neighbours
from schedport_xcsp.instance import Instance
from schedport_xcsp.markup import objective_text, xml

Grouping: TypeAlias = Callable[[Iterable[c.Constraint]], Iterator[str]]


def write_instance(instance: Instance, path: Path) -> None:
    """Write the file, compressed if its name ends in `.lzma`."""
    content = instance_text(instance).encode()
    compressed = path.suffix.lower() == ".lzma"
    path.write_bytes(lzma.compress(content, lzma.FORMAT_ALONE, preset=1) if compressed else content)


def instance_text(instance: Instance) -> str:
    """Return the file, with the constraints in their order."""
    return _text(instance, grouped_neighbours, "")


def compact_text(instance: Instance, annotations: str = "", is_lex: bool = False) -> str:
    """Return a smaller file, in which the constraints of a block are gathered in groups by their shape.

    `annotations` is an `<annotations>` element, or empty. `is_lex` writes the objective's variables with the
    type `lex`, which says the same if their coefficients are place values.
    """
    return _text(instance, grouped_by_shape, annotations, is_lex)


def _text(instance: Instance, grouped: Grouping, annotations: str, is_lex: bool = False) -> str:
    lines = [f'<instance format="XCSP3" type="{"COP" if instance.objective else "CSP"}">']
    lines += _section("variables", _declarations(instance))
    lines += _section("constraints", _constraints(instance.constraints, grouped))
    if instance.objective:
        lines += _section("objectives", [objective_text(instance.objective, is_lex)])
    if annotations:
        lines.append(f"  {annotations.strip()}")
    return "\n".join([*lines, "</instance>\n"])


def _section(tag: str, lines: Iterable[str]) -> list[str]:
    return [f"  <{tag}>", *[f"    {line}" for line in lines], f"  </{tag}>"]


def _declarations(instance: Instance) -> Iterator[str]:
    for name, members in instance.declarations().items():
        if name in instance.arrays:
            yield _array(name, instance.arrays[name], members)
        elif list(members) == [name]:
            yield xml("var", str(members[name]), id=name)
        else:
            raise ValueError(f"the instance has cells of {name}, but no shape for it in `arrays`")


def _array(name: str, shape: tuple[int, ...], members: Mapping[str, Domain]) -> str:
    size = "".join(f"[{extent}]" for extent in shape)
    cells: dict[Domain, list[str]] = {}
    for cell, domain in members.items():
        cells.setdefault(domain, []).append(cell)
    if len(cells) == 1 and len(members) == prod(shape):
        return xml("array", *map(str, cells), id=name, size=size)
    domains = [xml("domain", str(domain), **{"for": " ".join(names)}) for domain, names in cells.items()]
    return xml("array", *domains, id=name, size=size)


def _constraints(constraints: Iterable[c.Constraint], grouped: Grouping) -> Iterator[str]:
    for (classes, note), run in groupby(constraints, lambda one: (one.source.classes, one.source.note)):
        if classes or note:
            yield xml("block", **{"class": " ".join(sorted(classes)), "note": note}).removesuffix(
                "  </block>"
            )
            yield from (f"  {line}" for line in grouped(run))
            yield "</block>"
        else:
            yield from grouped(run)

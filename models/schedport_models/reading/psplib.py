"""PSPLIB projects: the single-mode `.sm` and the multi-mode `.mm` layout."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from schedport_models.reading.numbers import LARGEST, Rows, is_number, to_integer
from schedport_models.reading.precedences import refuse_cycles
from schedport_models.reading.text import Line, quote, skip_title

_RULE = re.compile(r"[-*\s]+")
_SECTIONS = ("PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "RESOURCEAVAILABILITIES")


class Mode(NamedTuple):
    duration: int
    demands: list[int]
    consumptions: list[int]


@dataclass(frozen=True)
class MultiModeProject:
    """`capacities` limit the demands at each time, and `budgets` the consumptions of the whole project."""

    modes: list[list[Mode]]
    successors: list[list[int]]
    capacities: list[int]
    budgets: list[int]


def parse_psplib(lines: list[Line], single_mode: bool = False) -> MultiModeProject:
    lines = skip_title(
        lines, re.compile(r"jobs\s*\(incl").match, "a PSPLIB file, with a line 'jobs (incl. ...'"
    )
    head, precedences, requests, availabilities = _split(lines)
    count = _figure(head, "jobs", 1, LARGEST)
    renewable = _figure(head, "- renewable", 0, LARGEST)
    nonrenewable = _figure(head, "- nonrenewable", 0, LARGEST)
    _figure(head, "- doubly constrained", 0, 0)
    mode_counts, successors = _precedences(precedences, count)
    if single_mode and (nonrenewable or max(mode_counts) > 1):
        raise precedences.line.error(
            "the project has several modes or non-renewable resources: its family is mrcpsp"
        )
    modes = _modes(requests, mode_counts, renewable, nonrenewable)
    limits = availabilities.integers("the resource availabilities", renewable + nonrenewable)
    availabilities.finish("the resource availabilities")
    # The closing rule is the only sign that the last number is whole.
    if any(line.text.startswith("*") for line in lines) and not _RULE.fullmatch(lines[-1].text):
        raise lines[-1].error("the file ends without its closing line of asterisks")
    return MultiModeProject(modes, successors, limits[:renewable], limits[renewable:])


def _split(lines: list[Line]) -> tuple[list[Line], Rows, Rows, Rows]:
    """Return the head and the rows of each section, without rules and column labels."""
    parts: list[list[Line]] = [[]]
    for line in lines:
        if len(parts) <= len(_SECTIONS) and line.text.split()[0].rstrip(":") == _first_word(len(parts) - 1):
            parts.append([])
        if not _RULE.fullmatch(line.text):
            parts[-1].append(line)
    if len(parts) <= len(_SECTIONS):
        raise lines[-1].error(f"the file ends before the section {_SECTIONS[len(parts) - 1]}")
    sections = []
    for name, part in zip(_SECTIONS, parts[1:], strict=True):
        rows = Rows(part, f"section {name}")
        rows.take("its heading")
        if len(part) > 1 and not is_number(part[1].text.split()[0]):
            rows.take("its column labels")
        sections.append(rows)
    return parts[0], sections[0], sections[1], sections[2]


def _first_word(section: int) -> str:
    return _SECTIONS[section].split()[0]


def _figure(head: list[Line], label: str, lo: int, hi: int) -> int:
    for line in head:
        key, _, value = line.text.partition(":")
        if " ".join(key.split()).startswith(label):
            return to_integer((value.split() or [""])[0], line, f"the count of {quote(key.strip())}", lo, hi)
    raise head[-1].error(f"the head of the file has no line {label!r}")


def _precedences(rows: Rows, count: int) -> tuple[list[int], list[list[int]]]:
    mode_counts, successors, lines = [], [], []
    for number in range(1, count + 1):
        row = rows.take(f"activity {number}")
        row.take("the activity number", number, number)
        mode_counts.append(row.take("the number of modes", 1))
        listed = row.take("the number of successors")
        successors.append(
            [j - 1 for j in row.take_many(listed, f"a successor of activity {number}", 1, count)]
        )
        row.finish(f"{listed} successors")
        lines.append(row.line)
    rows.finish(f"{count} activities")
    refuse_cycles(successors, lambda i, _: lines[i])
    return mode_counts, successors


def _modes(rows: Rows, mode_counts: list[int], renewable: int, nonrenewable: int) -> list[list[Mode]]:
    modes: list[list[Mode]] = []
    for number, count in enumerate(mode_counts, 1):
        modes.append([])
        for mode in range(1, count + 1):
            row = rows.take(f"mode {mode} of activity {number}", (mode == 1) + 2 + renewable + nonrenewable)
            if mode == 1:
                row.take("the activity number", number, number)
            row.take("the mode number", mode, mode)
            duration = row.take(f"the duration of activity {number}")
            uses = row.take_many(renewable + nonrenewable, f"a demand of activity {number}")
            modes[-1].append(Mode(duration, uses[:renewable], uses[renewable:]))
    rows.finish(f"{len(mode_counts)} activities")
    return modes

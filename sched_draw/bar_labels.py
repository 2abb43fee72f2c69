"""Where the label of each bar goes in a picture.

It stands in its bar if it fits. The label of a short bar stands beside it, if the row has one bar or several
lanes. On a machine it could then be taken for a neighbour's, so it stands under the row, on a line from its
bar. Lengths are in inches, and type sizes in points.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sched_draw.drawing import Bar
from sched_draw.layout import Period, Window, without
from sched_draw.lettering import fitted, shortened, width_of

LABEL_SIZES = (8.5, 7, 5.5)
OUTSIDE_SIZE = 6.5
TIER = 0.115

_MOST_TIERS = 5
_WIDEST_OUTSIDE = 1.6
_PADDING = 0.04
_MARGIN = 0.6  # that the picture leaves right of the rows
_LEAST_WIDTH_PER_CALLOUT = 0.12  # any closer, and the lines would not tell the bars apart


class Label(NamedTuple):
    """`depth` is measured from the top of the row."""

    bar: Bar
    time: float
    depth: float
    text: str
    size: float
    is_beside: bool = False


class Callout(NamedTuple):
    """The text stands beside its line, which comes down at `x`, in a tier counted from 0."""

    x: float
    text: str
    width: float
    tier: int = 0
    is_left: bool = False

    @property
    def reach(self) -> tuple[float, float]:
        return (self.x - self.width, self.x) if self.is_left else (self.x, self.x + self.width)


@dataclass
class RowLabels:
    in_lanes: list[Label] = field(default_factory=list)
    callouts: list[Callout] = field(default_factory=list)

    @property
    def height_below(self) -> float:
        """The room that the callouts need under the row."""
        return TIER * max((callout.tier + 1.2 for callout in self.callouts), default=0)


def row_labels(
    lanes: list[list[Bar]], closed: list[Period], window: Window, width: float, pitch: float
) -> RowLabels:
    """Place the labels of a row that is `width` wide, and whose lanes are each `pitch` high."""
    labels, wanted, scale = RowLabels(), [], width / window.length
    is_machine = len(lanes) == 1 and len(lanes[0]) > 1
    for position, lane in enumerate(lanes):
        depth = (position + 0.5) * pitch
        for bar, free_until in zip(lane, [*(bar.start for bar in lane[1:]), window.end], strict=False):
            if not bar.label or bar.height * pitch < LABEL_SIZES[-1] / 72:
                continue
            worked = without([(bar.start, bar.end)], closed)
            longest = max(worked, key=lambda part: part[1] - part[0], default=(bar.start, bar.end))
            if label := _inside(bar, [longest, (bar.start, bar.end)], scale, depth, pitch):
                labels.in_lanes.append(label)
                continue
            text = shortened(bar.label, OUTSIDE_SIZE, _WIDEST_OUTSIDE)
            needed = width_of(text, OUTSIDE_SIZE) + 2 * _PADDING
            if not is_machine and needed <= (free_until - bar.end) * scale:
                time = bar.end + 1.5 * _PADDING / scale
                labels.in_lanes.append(Label(bar, time, depth, text, OUTSIDE_SIZE, is_beside=True))
            elif position == len(lanes) - 1:
                wanted.append(Callout((sum(longest) / 2 - window.start) * scale, text, needed))
    if len(wanted) * _LEAST_WIDTH_PER_CALLOUT <= width:
        labels.callouts = _arranged(wanted, width + _MARGIN)
    return labels


def _inside(bar: Bar, parts: list[Period], scale: float, depth: float, pitch: float) -> Label | None:
    for start, end in parts:
        if fit := fitted(bar.label, LABEL_SIZES, (end - start) * scale - _PADDING, bar.height * pitch):
            return Label(bar, (start + end) / 2, depth, *fit)
    return None


def _arranged(wanted: Sequence[Callout], edge: float) -> list[Callout]:
    """Give each label a tier, such that no line crosses a text. Those that find none are left out.

    A text usually runs to the right, under the shorter lines of its neighbours there, so the labels are
    placed from right to left. Near the right `edge`, or where the tiers are used up, it runs to the left.
    """
    placed: list[Callout] = []
    at_edge = [callout for callout in sorted(wanted) if callout.reach[1] > edge]
    for callout in [
        *at_edge,
        *(callout for callout in sorted(wanted, reverse=True) if callout not in at_edge),
    ]:
        options = (
            callout._replace(tier=tier, is_left=is_left)
            for is_left in (False, True)
            for tier in range(_MOST_TIERS)
        )
        near = placed[-4 * _MOST_TIERS :]
        for option in options:
            if (
                option.reach[0] >= 0
                and option.reach[1] <= edge
                and not any(_clash(option, each) for each in near)
            ):
                placed.append(option)
                break
    return placed


def _clash(one: Callout, other: Callout) -> bool:
    if one.tier == other.tier:
        return one.reach[0] < other.reach[1] and other.reach[0] < one.reach[1]
    upper, lower = (one, other) if one.tier < other.tier else (other, one)
    return upper.reach[0] <= lower.x <= upper.reach[1]

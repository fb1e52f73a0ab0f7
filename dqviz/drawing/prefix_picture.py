"""The dependency sets ordered by inclusion: one column for a QBF, side by side where incomparable."""

from collections import defaultdict
from itertools import combinations, pairwise
from typing import NamedTuple

from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Box, Picture, Spot, Stroke, Text, elided, text_width
from dqviz.drawing.dependency_key import set_tooltip
from dqviz.formula import notation
from dqviz.formula.bits import is_subset, mask_of
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import Variable, VariableSet

# Guesses at what fits a side panel.
_MOST_SETS = 24
_WIDEST_LEVEL = 3  # Sets side by side.
_MOST_NAMED_EXISTENTIALS = 2  # In a box. More are counted.
_MOST_NAMED_UNIVERSALS = 4
_LONGEST_NAME = 10  # Characters.
_LONGEST_SET = 18

# In points.
_LEAST_WIDTH = 200
_HEAD = 46  # The height of the heading.
_ROW, _BOX_HEIGHT, _GAP = 54, 34, 8  # Of the levels.
_LIST_ROW, _LIST_BOX_HEIGHT = 23, 19  # Of the list.
_ARC_ROOM = 48  # Left of the list.


class _Caption(NamedTuple):
    existentials: str
    dependencies: str


class _Place(NamedTuple):
    """Of a set's box, around (x, y)."""

    x: float
    y: float
    width: float
    height: float


_Texts = dict[VariableSet, _Caption]
_Places = dict[VariableSet, _Place]


def draw_prefix(graph: QuantifierGraph) -> Picture:
    classes: defaultdict[int, list[int]] = defaultdict(list)
    for variable, edges in graph.binding_edges.items():
        if edges and not graph.is_universal(variable):
            classes[graph.dependencies(variable)].append(variable)
    by_size = sorted(classes, key=lambda mask: (mask.bit_count(), mask))
    chain = all(is_subset(small, large) for small, large in pairwise(by_size))
    populous = set(sorted(by_size, key=lambda mask: -len(classes[mask]))[:_MOST_SETS])
    shown = [mask for mask in by_size if mask in populous]
    heading = "A chain: this is a QBF" if chain else "Incomparable sets: no QBF"
    remark = "a line leads up to a larger set" if any(is_subset(a, b) for a, b in combinations(shown, 2)) else ""
    if len(shown) < len(by_size):
        remark = f"the {len(shown)} most used of {len(by_size):,} sets"
    picture = _draw_order(graph, {mask: sorted(classes[mask]) for mask in shown})
    picture.shapes.append(
        Text(picture.width / 2, 14, heading if classes else "No existential is bound", 11.5, bold=True)
    )
    picture.shapes.append(Text(picture.width / 2, 30, remark, 10, "muted"))
    return picture


def _draw_order(graph: QuantifierGraph, classes: dict[int, list[int]]) -> Picture:
    smaller = {mask: [other for other in classes if other != mask and is_subset(other, mask)] for mask in classes}
    height: dict[int, int] = {}
    for mask in classes:
        height[mask] = 1 + max((height[other] for other in smaller[mask]), default=0)
    levels = []
    for level in range(max(height.values(), default=0), 0, -1):
        levels.append([mask for mask in classes if height[mask] == level])
    covers = []  # A set and a smaller one, with none between them.
    for mask in classes:
        indirect = {other for between in smaller[mask] for other in smaller[between]}
        covers += [(mask, other) for other in smaller[mask] if other not in indirect]
    texts = {mask: _caption(graph, mask, existentials) for mask, existentials in classes.items()}
    arrange = _as_list if any(len(level) > _WIDEST_LEVEL for level in levels) else _as_levels
    picture, places = arrange(levels, covers, texts)
    for mask, place in places.items():
        tooltip = set_tooltip(graph, mask_of(classes[mask]), mask)
        picture.spots.append(Spot(*place, links.ToVariable(classes[mask][0]), tooltip))
    return picture


def _as_levels(levels: list[list[int]], covers: list[tuple[int, int]], texts: _Texts) -> tuple[Picture, _Places]:
    """A Hasse diagram."""
    widths = {mask: max(text_width(top, 12), text_width(bottom, 10)) + 14 for mask, (top, bottom) in texts.items()}
    level_widths = [sum(widths[mask] + _GAP for mask in level) for level in levels]
    width = max(_LEAST_WIDTH, max(level_widths, default=0) + _GAP)
    places: _Places = {}
    for number, level in enumerate(levels):
        left = (width - level_widths[number]) / 2
        for mask in level:
            places[mask] = _Place(
                left + widths[mask] / 2 + _GAP / 2, _HEAD + 18 + number * _ROW, widths[mask], _BOX_HEIGHT
            )
            left += widths[mask] + _GAP
    picture = Picture(width, _HEAD + len(levels) * _ROW - _GAP)
    for upper, lower in covers:
        start = (places[upper].x, places[upper].y + _BOX_HEIGHT // 2)
        end = (places[lower].x, places[lower].y - _BOX_HEIGHT // 2)
        picture.shapes.append(Stroke((start, end), "line"))
    for mask, place in places.items():
        picture.shapes.append(Box(*place, 6, "exists tint", "exists", 0.8))
        picture.shapes.append(Text(place.x, place.y - 7, texts[mask].existentials, 12, "exists"))
        picture.shapes.append(Text(place.x, place.y + 8, texts[mask].dependencies, 10, "forall"))
    return picture, places


def _as_list(levels: list[list[int]], covers: list[tuple[int, int]], texts: _Texts) -> tuple[Picture, _Places]:
    """The same order in one column, with arcs for lines, where levels would be too wide for a panel."""
    width = max(text_width(top, 12) + text_width(bottom, 11) for top, bottom in texts.values()) + 24
    left = _ARC_ROOM if covers else max(_GAP, (_LEAST_WIDTH - width) / 2)
    listed = [mask for level in levels for mask in level]
    places: _Places = {}
    for row, mask in enumerate(listed):
        places[mask] = _Place(left + width / 2, _HEAD + 10 + _LIST_ROW * row, width, _LIST_BOX_HEIGHT)
    picture = Picture(max(_LEAST_WIDTH, left + width + _GAP), _HEAD + _LIST_ROW * len(listed) + 4)
    for upper, lower in covers:
        top, bottom = places[upper].y, places[lower].y
        bulge = left - min(10 + (bottom - top) / 5, left * 1.2)
        picture.shapes.append(
            Stroke(((left, top), (bulge, top), (bulge, bottom), (left, bottom)), "line", 1, curved=True)
        )
    for mask, (x, y, _, height) in places.items():
        picture.shapes.append(Box(x, y, width, height, 5, "exists tint", "exists", 0.8))
        picture.shapes.append(Text(left + 6, y, texts[mask].existentials, 12, "exists", "start"))
        picture.shapes.append(Text(left + width - 6, y, texts[mask].dependencies, 11, "forall", "end"))
    return picture, places


def _caption(graph: QuantifierGraph, mask: VariableSet, existentials: list[Variable]) -> _Caption:
    if len(existentials) <= _MOST_NAMED_EXISTENTIALS:
        who = "∃ " + " ".join(elided(notation.pretty(graph.names[y]), _LONGEST_NAME) for y in existentials)
    else:
        who = f"{len(existentials):,} existentials"
    listed = notation.variable_set(graph, mask, _MOST_NAMED_UNIVERSALS)
    short = mask.bit_count() <= _MOST_NAMED_UNIVERSALS and len(listed) <= _LONGEST_SET
    return _Caption(who, f"on {listed}" if short else f"on {mask.bit_count():,} universals")

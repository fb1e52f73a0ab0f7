"""The dependency sets ordered by inclusion: one column for a QBF, side by side where incomparable."""

from collections import defaultdict
from itertools import combinations, pairwise

from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Box, Picture, Spot, Stroke, Text, elided, text_width
from dqviz.formula import notation
from dqviz.formula.bits import is_subset, mask_of
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import Variable, VariableSet

_MOST_SETS = 24
_WIDEST_LEVEL = 3
_ARC_ROOM = 48
_ROW = 54
_HEAD = 46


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
    levels = [[m for m in classes if height[m] == level] for level in range(max(height.values(), default=0), 0, -1)]
    covers = [
        (mask, other)
        for mask in classes
        for other in smaller[mask]
        if not any(other in smaller[between] for between in smaller[mask])
    ]
    texts = {mask: _texts(graph, mask, existentials) for mask, existentials in classes.items()}
    picture, places = (_as_list if any(len(level) > _WIDEST_LEVEL for level in levels) else _as_levels)(
        levels, covers, texts
    )
    for mask, place in places.items():
        existentials = notation.variable_list(graph, mask_of(classes[mask]), 40)
        tooltip = f"{existentials} on {notation.variable_set(graph, mask, 200)}"
        picture.spots.append(Spot(*place, links.ToVariable(classes[mask][0]), tooltip))
    return picture


_Texts = dict[int, tuple[str, str]]
_Places = dict[int, tuple[float, float, float, float]]  # Centre, width and height of each set's box.


def _as_levels(levels: list[list[int]], covers: list[tuple[int, int]], texts: _Texts) -> tuple[Picture, _Places]:
    """A Hasse diagram."""
    widths = {mask: max(text_width(top, 12), text_width(bottom, 10)) + 14 for mask, (top, bottom) in texts.items()}
    width = max([200, *(sum(widths[mask] + 8 for mask in level) + 8 for level in levels)])
    places: _Places = {}
    for number, level in enumerate(levels):
        left = (width - sum(widths[mask] + 8 for mask in level)) / 2
        for mask in level:
            places[mask] = (left + widths[mask] / 2 + 4, _HEAD + 18 + number * _ROW, widths[mask], 34)
            left += widths[mask] + 8
    picture = Picture(width, _HEAD + len(levels) * _ROW - 8)
    for upper, lower in covers:
        picture.shapes.append(
            Stroke(((places[upper][0], places[upper][1] + 17), (places[lower][0], places[lower][1] - 17)), "line")
        )
    for mask, (x, y, *size) in places.items():
        picture.shapes.append(Box(x, y, size[0], size[1], 6, "exists tint", "exists", 0.8))
        picture.shapes += [Text(x, y - 7, texts[mask][0], 12, "exists"), Text(x, y + 8, texts[mask][1], 10, "forall")]
    return picture, places


def _as_list(levels: list[list[int]], covers: list[tuple[int, int]], texts: _Texts) -> tuple[Picture, _Places]:
    """The same order in one column, with arcs for lines, where levels would be too wide for a panel."""
    width = max(text_width(top, 12) + text_width(bottom, 11) for top, bottom in texts.values()) + 24
    left = _ARC_ROOM if covers else max(8, (200 - width) / 2)
    listed = [mask for level in levels for mask in level]
    places: _Places = {mask: (left + width / 2, _HEAD + 10 + 23 * row, width, 19) for row, mask in enumerate(listed)}
    picture = Picture(max(200, left + width + 8), _HEAD + 23 * len(listed) + 4)
    for upper, lower in covers:
        top, bottom = places[upper][1], places[lower][1]
        bulge = left - min(10 + (bottom - top) / 5, left * 1.2)
        picture.shapes.append(
            Stroke(((left, top), (bulge, top), (bulge, bottom), (left, bottom)), "line", 1, curved=True)
        )
    for mask, (x, y, _, height) in places.items():
        picture.shapes.append(Box(x, y, width, height, 5, "exists tint", "exists", 0.8))
        picture.shapes.append(Text(left + 6, y, texts[mask][0], 12, "exists", "start"))
        picture.shapes.append(Text(left + width - 6, y, texts[mask][1], 11, "forall", "end"))
    return picture, places


def _texts(graph: QuantifierGraph, mask: VariableSet, existentials: list[Variable]) -> tuple[str, str]:
    names = " ".join(elided(notation.pretty(graph.names[y]), 10) for y in existentials[:3])
    listed = notation.variable_set(graph, mask, 4)
    short = mask.bit_count() <= 4 and len(listed) <= 18
    return (
        f"∃ {names}" if len(existentials) <= 2 else f"{len(existentials):,} existentials",
        f"on {listed}" if short else f"on {mask.bit_count():,} universals",
    )

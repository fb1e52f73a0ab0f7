"""The dependency sets ordered by inclusion: one column for a QBF, side by side where incomparable."""

from collections import defaultdict
from itertools import combinations, pairwise

from dqviz.drawing.picture import Box, Picture, Shape, Spot, Stroke, Text, elided, text_width
from dqviz.formula import notation
from dqviz.formula.bits import is_subset, mask_of
from dqviz.formula.graph import QuantifierGraph

_MOST_SETS = 24
_PER_ROW = 3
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
    levels = [
        [mask for mask in classes if height[mask] == level] for level in range(max(height.values(), default=0), 0, -1)
    ]
    texts = {mask: _texts(graph, mask, existentials) for mask, existentials in classes.items()}
    widths = {mask: max(text_width(top, 12), text_width(bottom, 10)) + 14 for mask, (top, bottom) in texts.items()}
    # Wrapping a level is safe only where no line could be misread as passing through it.
    rows = levels if len(levels) > 1 else [m[i : i + _PER_ROW] for m in levels for i in range(0, len(m), _PER_ROW)]
    width = max([200, *(sum(widths[mask] + 8 for mask in row) + 8 for row in rows)])
    centre = {}
    for number, row in enumerate(rows):
        left = (width - sum(widths[mask] + 8 for mask in row)) / 2
        for mask in row:
            centre[mask] = (left + widths[mask] / 2 + 4, _HEAD + 18 + number * _ROW)
            left += widths[mask] + 8
    lines: list[Shape] = [
        Stroke(((centre[mask][0], centre[mask][1] + 17), (centre[other][0], centre[other][1] - 17)), "line")
        for mask in classes
        for other in smaller[mask]
        if not any(other in smaller[between] for between in smaller[mask])
    ]
    picture = Picture(width, _HEAD + len(rows) * _ROW - 8, lines)
    for mask, (x, y) in centre.items():
        picture.shapes.append(Box(x, y, widths[mask], 34, 6, "exists tint", "exists", 0.8))
        picture.shapes += [Text(x, y - 7, texts[mask][0], 12, "exists"), Text(x, y + 8, texts[mask][1], 10, "forall")]
        tooltip = (
            f"{notation.variable_list(graph, mask_of(classes[mask]), 40)} on {notation.variable_set(graph, mask, 200)}"
        )
        picture.spots.append(Spot(x, y, widths[mask], 34, f"variable:{classes[mask][0]}", tooltip))
    return picture


def _texts(graph: QuantifierGraph, mask: int, existentials: list[int]) -> tuple[str, str]:
    names = " ".join(elided(notation.pretty(graph.names[y]), 10) for y in existentials[:3])
    listed = notation.variable_set(graph, mask, 4)
    short = mask.bit_count() <= 4 and len(listed) <= 18
    return (
        f"∃ {names}" if len(existentials) <= 2 else f"∃×{len(existentials):,}",
        listed if short else f"{mask.bit_count()} universals",
    )

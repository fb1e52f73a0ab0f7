"""The whole formula at any size, as an icicle: depth runs down, and width is the share of the edges.

It shows the localized graph. Gates that elimination adds count for the cell of the gate
that they came from.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Box, Picture, Polygon, Spot, Text, text_width
from dqviz.formula.graph import QuantifierGraph
from dqviz.localization.steps import Step

# In points.
_WIDTH, _HEIGHT = 900, 120  # Of the cells together.
_LEFT, _TOP = 46, 24  # The room for the depths, and for the legend.
_TALLEST_ROW = 26

# These keep a cell 5 points wide and high, and the picture small whatever the formula's size.
_COLUMNS = 180
_MOST_ROWS = 24


class Cell(NamedTuple):
    row: int
    start: int
    end: int


class Overview:
    def __init__(self, graph: QuantifierGraph) -> None:
        order = graph.bottom_up()[::-1]
        depth = dict.fromkeys(order[:1], 0)
        owned: dict[int, list[int]] = {gate: [] for gate in order}
        for gate in order[1:]:
            parent = max((graph.edges[edge].source for edge in graph.parents(gate)), key=depth.__getitem__)
            depth[gate] = depth[parent] + 1
            owned[parent].append(gate)
        weight: dict[int, int] = {}
        for gate in reversed(order):
            weight[gate] = max(len(graph.gates[gate].children), 1) + sum(weight[child] for child in owned[gate])
        self._depth = 1 + max(depth.values(), default=0)
        self._rows = min(self._depth, _MOST_ROWS)
        self._cell_of: dict[int, Cell] = {}
        self._gate_in: dict[Cell, int] = {}
        left = dict.fromkeys(order[:1], 0.0)
        for gate in order:
            scale = _COLUMNS / weight[order[0]]
            start = min(int(left[gate] * scale), _COLUMNS - 1)
            end = max(start + 1, int((left[gate] + weight[gate]) * scale))
            cell = self._cell_of[gate] = Cell(depth[gate] * self._rows // self._depth, start, end)
            self._gate_in.setdefault(cell, gate)
            position = left[gate] + len(graph.gates[gate].children) / 2
            for child in owned[gate]:
                left[child], position = position, position + weight[child]
        self._quantifiers: Counter[Cell] = Counter()
        self._deepest = 0
        for edge, _ in graph.binders:
            gate = graph.edges[edge].gate or graph.edges[edge].source  # Above a terminal, it counts for the parent.
            if gate:
                self._quantifiers[self._cell_of[gate]] += 1
                self._deepest = max(self._deepest, depth[gate])

    def draw(self, steps: Sequence[Step], first: int) -> Picture:
        """The steps from index `first` on come after the graph."""
        cell_of = dict(self._cell_of)
        growth: Counter[Cell] = Counter()
        eliminated: dict[Cell, int] = {}  # The first step that eliminates there.
        for number, step in enumerate(steps[first:], first + 1):
            edges = [edit for edit in step.edits if edit.table == "edges"]
            cell = cell_of.get(step.gate or (edges[0].old.source if edges and edges[0].old else 0))
            if cell is None:
                continue
            cell_of.update((edit.key, cell) for edit in step.edits if edit.table == "gates" and edit.old is None)
            if step.applied and step.move.rule.startswith(("eliminate", "rewrite")):
                added = sum(edit.old is None for edit in edges)
                removed = sum(edit.new is None for edit in edges)
                growth[cell] += added - removed
                eliminated.setdefault(cell, number)
        picture = Picture(_LEFT + _WIDTH + 8, _TOP + _HEIGHT + 6)
        for cell in [*(cell for cell in self._distinct_cells() if cell not in self._quantifiers), *self._quantifiers]:
            self._draw_cell(picture, cell)
        for cell, number in eliminated.items():
            x, y, width, height = self._place(cell)
            picture.shapes.append(_triangle(x, y, upward=growth[cell] > 0))
            tooltip = f"Eliminations here changed the size by {growth[cell]:+,} edges, from step {number} on"
            picture.spots.append(Spot(x, y, min(max(width, 9), 14), max(height, 9), links.ToStep(number), tooltip))
        self._draw_legend(picture)
        return picture

    def _distinct_cells(self) -> list[Cell]:
        """Of the cells that start at one place the widest, which keeps their number bounded."""
        widest = {(cell.row, cell.start): cell for cell in sorted(self._gate_in)}
        return list(widest.values())

    def _place(self, cell: Cell) -> tuple[float, float, float, float]:
        column, row = _WIDTH / _COLUMNS, min(_HEIGHT / self._rows, _TALLEST_ROW)
        return (
            _LEFT + (cell.start + cell.end) / 2 * column,
            _TOP + (cell.row + 0.5) * row,
            (cell.end - cell.start) * column,
            row,
        )

    def _draw_cell(self, picture: Picture, cell: Cell) -> None:
        x, y, width, height = self._place(cell)
        gate, count = self._gate_in[cell], self._quantifiers.get(cell, 0)
        picture.shapes.append(Box(x, y, width - 0.8, height - 0.8, 0, "series 0" if count else "grid"))
        tooltip = f"g{gate}: {count:,} quantifier(s) here" if count else f"g{gate}"
        picture.spots.append(Spot(x, y, width, height, links.ToLocalizedGate(gate), tooltip))

    def _draw_legend(self, picture: Picture) -> None:
        row = min(_HEIGHT / self._rows, _TALLEST_ROW)
        picture.shapes.append(Text(_LEFT - 6, _TOP + row / 2, "root", 10, "muted", "end"))
        if self._rows > 2:
            picture.shapes.append(
                Text(_LEFT - 6, _TOP + (self._rows - 0.5) * row, f"{self._depth - 1:,}", 10, "muted", "end")
            )
        x: float = _LEFT + 6
        for text in (
            f"holds a quantifier (down to depth {self._deepest:,} of {self._depth - 1:,})",
            "no quantifier",
            "elimination grew it",
            "elimination shrank it",
        ):
            if text.startswith("elimination"):
                picture.shapes.append(_triangle(x, 11, upward="grew" in text))
            else:
                picture.shapes.append(Box(x, 11, 11, 11, 0, "grid" if text.startswith("no") else "series 0"))
            picture.shapes.append(Text(x + 11, 11, text, 11, "muted", "start"))
            x += text_width(text, 11) + 36


def _triangle(x: float, y: float, *, upward: bool) -> Polygon:
    sign = 1 if upward else -1
    return Polygon(((x, y - 5 * sign), (x + 5, y + 4 * sign), (x - 5, y + 4 * sign)), "series 1" if upward else "ink")

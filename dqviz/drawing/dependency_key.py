"""Names the dependency sets D₁, D₂, … and draws sets of universals as strips, so that they can be compared."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from itertools import groupby, pairwise
from math import ceil

from dqviz.drawing import links
from dqviz.drawing.canvas.blocks import FONT, LINE, Block, paragraph, words_of
from dqviz.drawing.canvas.picture import Box, Shape, Spot, Text, text_width
from dqviz.formula import notation
from dqviz.formula.bits import has, is_subset, mask_of, members
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.notation import counted
from dqviz.formula.types import Variable, VariableSet

# Guesses at what the eye can tell apart.
_MOST_NAMED = 12  # Sets, each with a colour in the palettes. More are drawn as one matrix, without names.
_MOST_STRIPS = 32  # The rows of that matrix.
_MOST_CELLS = 100  # In one strip. With more universals, a cell stands for several.

# In points.
_NAME_WIDTH = 26
_STRIP = 130  # Its width, where there is room.
_COLUMN_GAP = 22

Classes = Mapping[VariableSet, Collection[Variable]]  # The existentials that have each dependency set.


def set_tooltip(graph: QuantifierGraph, existentials: VariableSet, dependencies: VariableSet) -> str:
    listed = notation.variable_list(graph, existentials, most=40)
    return f"{listed} on {notation.variable_set(graph, dependencies, most=200)}"


def _classes_of(graph: QuantifierGraph) -> Classes:
    classes: dict[VariableSet, set[Variable]] = {}
    universals = set(members(graph.universals))
    for (_, variable), binder in graph.binders.items():
        if variable not in universals:
            classes.setdefault(binder.dependencies, set()).add(variable)
    return classes


@lru_cache(maxsize=256)  # A guess at the strips of a few pictures.
def _runs_of(cells: tuple[VariableSet, ...], mask: VariableSet) -> list[tuple[int, int]]:
    """The first cell and the length of each run of those that `mask` meets."""
    runs, first = [], 0
    for filled, run in groupby(bool(cell & mask) for cell in cells):
        count = len(list(run))
        if filled:
            runs.append((first, count))
        first += count
    return runs


class DependencyKey:
    def __init__(self, graph: QuantifierGraph, classes: Classes | None = None) -> None:
        """With the `classes` of a prefix, only the graph's names and universals count, and not its quantifiers."""
        self._graph, self._members = graph, _classes_of(graph) if classes is None else classes
        self.sets = sorted(self._members, key=lambda mask: (mask.bit_count(), mask))
        self._numbers = {mask: n for n, mask in enumerate(filter(None, self.sets), 1)}
        self.named = len(self.sets) <= _MOST_NAMED
        stride = len(self.sets) // _MOST_STRIPS + 1
        self._drawn = self.sets[::stride]
        # Universals that the same sets hold stand together, whatever their numbers.
        universals = [v for v in members(graph.universals) if classes is not None or graph.binding_edges.get(v)]
        universals.sort(key=lambda x: [not has(mask, x) for mask in self._drawn])
        self._count, cells = len(universals), min(len(universals), _MOST_CELLS)
        self._cells = tuple(
            mask_of(universals[n * self._count // cells : (n + 1) * self._count // cells]) for n in range(cells)
        )

    def name(self, mask: VariableSet) -> str:
        return notation.pretty(f"D{self._numbers[mask]}") if mask in self._numbers else "∅"

    def colour(self, mask: VariableSet) -> str:
        return f"set {self._numbers[mask]}" if mask in self._numbers and self.named else "muted"

    def strip(self, mask: VariableSet, left: float, y: float, width: float, height: float, colour: str) -> list[Shape]:
        """All universals from left to right, with those of `mask` filled in."""
        if not self._cells:
            return []
        shapes: list[Shape] = [Box(left + width / 2, y, width, height, 0, "grid")]
        cell = width / len(self._cells)
        for first, count in _runs_of(self._cells, mask):
            shapes.append(Box(left + (first + count / 2) * cell, y, count * cell, height, 0, colour))
        return shapes

    def draw(self, width: float, rows: int) -> Block:
        """In columns of at least `rows` sets each."""
        if not (self._cells and self.sets):
            return Block()
        if not self.named:
            return self._draw_matrix(width)
        in_full = len(self.sets) <= 2 * rows
        strip = min(_STRIP, width / 4)
        entries = [self._entry(mask, strip, in_full=in_full) for mask in self.sets]
        if max(entry.width for entry in entries) > width:
            entries = [self._entry(mask, strip, in_full=False) for mask in self.sets]
        column = max(entry.width for entry in entries) + _COLUMN_GAP
        columns = max(1, int((width + _COLUMN_GAP) // column))
        rows = max(rows, ceil(len(entries) / columns))
        block = Block()
        for index, entry in enumerate(entries):
            column_number, row = divmod(index, rows)
            block.place(entry, column_number * column, row * LINE)
        return block

    def in_words(self) -> tuple[str, ...]:
        if not self.named:
            return self._matrix_lines()
        return tuple(f"{self.name(mask)}: {self._describe(mask, in_full=True)}" for mask in self.sets)

    def _describe(self, mask: VariableSet, *, in_full: bool) -> str:
        seen, count = f"{mask.bit_count():,} of {counted(self._count, 'universal')}", len(self._members[mask])
        return f"{seen}, for {counted(count, 'existential')}" if in_full else f"{seen}, {count:,} ∃"

    def _entry(self, mask: VariableSet, strip: float, *, in_full: bool) -> Block:
        held, text = self._members[mask], self._describe(mask, in_full=in_full)
        text_left = _NAME_WIDTH + strip + 6
        block = Block(text_left + text_width(text, FONT - 1), LINE)
        block.shapes += [
            Text(0, LINE / 2, self.name(mask), FONT, self.colour(mask), "start"),
            *self.strip(mask, _NAME_WIDTH, LINE / 2, strip, 8, self.colour(mask)),
            Text(text_left, LINE / 2, text, FONT - 1, "muted", "start"),
        ]
        tooltip = set_tooltip(self._graph, mask_of(held), mask)
        block.spots.append(Spot(block.width / 2, LINE / 2, block.width, LINE, links.ToVariable(min(held)), tooltip))
        return block

    def _draw_matrix(self, width: float) -> Block:
        block, height, strip = Block(), 3 * LINE / len(self._drawn), min(_STRIP, width / 4)
        for row, mask in enumerate(self._drawn):
            block.shapes += self.strip(mask, 0, (row + 0.5) * height, strip, height + 0.2, "forall")
        lines = [words_of(line, "muted") for line in self._matrix_lines()]
        block.place(paragraph(lines, width - strip - 8, FONT - 1), strip + 8, 0)
        return block

    def _matrix_lines(self) -> tuple[str, ...]:
        chain = all(is_subset(small, large) for small, large in pairwise(self.sets))
        sample = "" if self._drawn == self.sets else " (the rows are a sample)"
        return (
            f"{len(self.sets):,} dependency sets{sample}",
            f"of {self.sets[0].bit_count():,} to {self.sets[-1].bit_count():,} of the {self._count:,} universals;",
            "each holds the one before it" if chain else "some are incomparable",
        )

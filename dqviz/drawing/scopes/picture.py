"""Draws a tree of scopes.

A chain runs from left to right and wraps like text: quantifiers, their gate, the next
quantifiers. Branches hang below their gate. Neighbouring gates of one kind share a region.
"""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from itertools import groupby, pairwise
from math import inf, sqrt
from typing import NamedTuple

from dqviz.drawing import links
from dqviz.drawing.canvas.blocks import FONT, LINE, Block, paragraph, phrase_width, phrases_of, rows_of, words_of
from dqviz.drawing.canvas.picture import Box, Point, Spot, Stroke, Text, text_width
from dqviz.drawing.dependency_key import DependencyKey
from dqviz.drawing.gates.diagram import TOP, Arrow, Diagram, Node, Word
from dqviz.drawing.gates.groups import Group, children_text
from dqviz.drawing.gates.picture import Highlights, gate_circle, label_colours
from dqviz.drawing.gates.values import badge
from dqviz.drawing.scopes.texts import ScopeTexts
from dqviz.drawing.scopes.tree import Chain, Station, TooManyStationsError
from dqviz.formula import notation
from dqviz.formula.bits import has, union
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId

# In points.
_GATE = 22  # Its diameter.
_RAIL = _GATE / 2  # The height at which a chain runs through its stations.
_ARROW = 15  # Its length, between two stations.
_GAP = 9  # Between rows, and between branches.
_PAD = 5  # Between a region's border and what it holds.
_DROP = 15  # From a station down to its branches.
_INDENT = 12  # Of the rows after the first.
_KEY_GAP = 10  # Above the key to the dependency sets.
_DETAILED_LABEL, _BRIEF_LABEL = 260, 90  # Up to these widths a label is not wrapped.
_BESIDE_LABEL = 110  # Left free for the gate and its note.
_BOX_WIDTH = 190  # Up to this width a box's text is not wrapped.
_AROUND_BOX_TEXT = 28  # Its padding, the card behind it and the indent of its row.
_WORD_SIDE = 58  # A box of n words may be √n times as wide as this.

# Guesses at what reads well.
_LABEL_ASPECT = 9  # A long label is about this many times as wide as high.
_MOST_KEY_ROWS = 6
_FEWEST_TITLED_SCOPES = 3  # Fewer nested scopes need no title, and no count on their stack.
_MOST_EVIDENT_CHILDREN = 4  # The number of more is written beside their gate.


class _Placed(NamedTuple):
    """A station, by its top left corner."""

    block: Block
    x: float
    y: float


class ScopesArtist:
    """Draws the trees of one view under several foldings, which share many of their labels and boxes."""

    def __init__(self, graph: QuantifierGraph, key: DependencyKey, texts: ScopeTexts, highlights: Highlights) -> None:
        self._graph, self._key, self._texts, self._highlights = graph, key, texts, highlights
        self._boxes: dict[object, tuple[Block, Node]] = {}
        self._labels: dict[object, tuple[tuple[Word, ...], Block]] = {}
        self._detailed = False
        self._room_below = inf  # Of the rows that are placed already.
        self.diagram = Diagram()

    def page(self, chain: Chain, width: float, height: float, *, detailed: bool, must_fit: bool) -> Block:
        """If it `must_fit`, it is given up as soon as its rows pass `height`."""
        self._detailed, self._room_below = detailed, height if must_fit else inf
        self.diagram = Diagram({TOP: Node(TOP, "top", "", 0, 0, ROOT)})
        page = Block()
        if chain.stations[0].edges[0] != ROOT:
            page.place(paragraph([[Word("↑ more above", "muted", links.ShowAbove())]], width), 0, 0)
        page.place(self._chain(chain, width, TOP, titled=True), 0, page.height)
        spare = int((height - page.height - _KEY_GAP) // LINE)
        key = self._key.draw(width - _PAD, max(1, min(spare, _MOST_KEY_ROWS)))
        if key.height:
            page.place(key, _PAD, page.height + _KEY_GAP)
            self.diagram.nodes["key"] = Node("key", "box", "Dependency sets", 0, 0, ROOT, notes=self._key.in_words())
        return page

    def _is_and(self, station: Station) -> bool | None:
        """None if it has no gate, or gates of both kinds."""
        gates = (self._graph.gates[self._graph.edges[edge].gate] for edge in station.edges if station.has_gate)
        kinds = {gate.is_and for gate in gates}
        return kinds.pop() if len(kinds) == 1 else None

    def _region(self, station: Station) -> bool | None:
        """A negation parts a gate from the one above it."""
        return None if any(self._graph.edges[edge].negated for edge in station.edges) else self._is_and(station)

    def _chain(self, chain: Chain, width: float, above: str, *, titled: bool = False) -> Block:
        stations, room = chain.stations, width - 2 * _PAD - _INDENT - _GAP
        tints: list[str] = []
        for _, neighbours in groupby(stations, self._region):
            region = list(neighbours)
            tint = self._tint(region)
            tints += [tint for _ in region]
        if len(stations) == 1 and not tints[0]:
            return self._station(stations[0], room, above)
        drawn, regions, wires = Block(inset=_PAD), Block(), Block()
        drawn.parts += [(regions, 0, 0), (wires, 0, 0)]
        title = self._title(stations) if titled else ""
        if title:
            drawn.place(paragraph([words_of(title, "muted")], room), _PAD, 0)
        placed = _place_in_rows(drawn, self._stations(stations, room, above, drawn), room)
        drawn.entry = _PAD + placed[0].block.entry
        for (tint, _), run in groupby(range(len(placed)), lambda index: (tints[index], placed[index].y)):
            if tint:
                regions.shapes.append(_region_around([placed[index] for index in run], tint))
        for station, (source, target) in zip(stations[1:], pairwise(placed), strict=True):
            wires.arrow(*_route(source, target), colour=self._highlights.emphasis(station.edges[0]) or "line")
        wraps = placed[0].y != placed[-1].y
        drawn.width += _PAD + _GAP if wraps else _PAD
        drawn.height += _PAD
        return drawn

    def _stations(self, stations: list[Station], width: float, above: str, drawn: Block) -> Iterator[Block]:
        """One by one, while those before are placed in `drawn`."""
        room_below = self._room_below
        for station in stations:
            self._room_below = room_below - drawn.height
            block = self._station(station, width, above)
            if block.height > self._room_below:
                raise TooManyStationsError
            yield block
            above = f"g{station.edges[0]}"
        self._room_below = room_below

    def _child_count(self, stations: Sequence[Station]) -> int:
        """Of the one gate that these nested gates amount to."""
        graph = self._graph
        gates = [graph.edges[edge].gate for station in stations if station.has_gate for edge in station.edges]
        return 1 + sum(len(graph.gates[gate].children) - 1 for gate in gates)

    def _children_text(self, stations: Sequence[Station]) -> str:
        """It agrees with what hangs from them."""
        return children_text(1 + sum(station.count - 1 for station in stations), self._child_count(stations))

    def _tint(self, stations: Sequence[Station]) -> str:
        """Of neighbours of one kind. A lone gate of two children has none."""
        is_and = self._region(stations[0])
        if is_and is None or self._child_count(stations) <= 2:
            return ""
        return "and" if is_and else "or"

    def _title(self, stations: list[Station]) -> str:
        is_and, first = next((kind, list(run)) for kind, run in groupby(stations, self._region))
        scopes = sum(bool(self._graph.edges[edge].bound) for station in first for edge in station.edges)
        if is_and is None or scopes < _FEWEST_TITLED_SCOPES:
            return ""
        gate = f"One {notation.operator(is_and)} of {self._children_text(first)}"
        return f"{gate}, split into {scopes:,} nested scopes"

    def _station(self, station: Station, width: float, above: str) -> Block:
        edge, block = station.edges[0], Block()
        key, (label, drawn_label) = f"g{edge}", self._label_of(station, width - _BESIDE_LABEL)
        self.diagram.arrows.append(Arrow(above, key, edge, label=label))
        if label:
            block.place(drawn_label, 0, _RAIL - LINE / 2 - 2)
        if not station.has_gate:
            assert isinstance(station.branches[0], Group)
            box = self._box(station.branches[0], key, width, below_label=True)
            block.entry = min(block.width or box.width, box.width) / 2
            block.inset = _RAIL - LINE / 2 - 2 if label else 0
            block.parts.insert(0, (box, 0, block.height))
            block.width, block.height = max(block.width, box.width), block.height + box.height
            return block
        block.entry, bottom = (block.width or _GATE) / 2, max(block.height, _GATE)
        left = block.width
        if label:
            left += 8
            block.shapes.append(Stroke(((block.width, _RAIL), (left, _RAIL)), "line", 1.1))
        block.place(self._gate(station, key), left, 0)
        block.exit = block.width
        branches = [self._branch(branch, width - 10, key) for branch in station.branches]
        _hang(block, branches, (left + _RAIL, _GATE), bottom, width)
        return block

    def _label_of(self, station: Station, widest: float) -> tuple[tuple[Word, ...], Block]:
        negated = self._graph.edges[station.edges[0]].negated and station.has_gate
        known = (tuple(station.edges), negated, widest, self._detailed, self._texts.most_names)
        if known not in self._labels:
            words = (*self._texts.quantifiers(station.edges), *([Word("¬")] if negated else []))
            self._labels[known] = words, self._label(station.edges, words, widest) if words else Block()
        return self._labels[known]

    def _label(self, edges: Sequence[EdgeId], words: Sequence[Word], widest: float) -> Block:
        longest_phrase = min(max(map(phrase_width, phrases_of(words))), _DETAILED_LABEL)
        compact = sqrt(phrase_width(words) * LINE * _LABEL_ASPECT)
        text = paragraph(
            [words], min(widest, max(_DETAILED_LABEL if self._detailed else _BRIEF_LABEL, longest_phrase, compact))
        )
        block, emphasis = Block(text.width + 10, text.height + 4), self._highlights.emphasis(*edges)
        place = (block.width / 2, block.height / 2, block.width, block.height)
        block.shapes.append(Box(*place, 5, *label_colours(words, emphasis), 2 if emphasis else 0.8))
        bound = union(self._graph.edges[edge].bound for edge in edges)
        tooltip = notation.variable_list(self._graph, bound, most=200)
        block.spots.append(Spot(*place, links.ToEdge(edges[0]), tooltip, key=f"q{edges[0]}"))
        if emphasis:
            block.marks.append((block.width / 2, block.height / 2))
        block.place(text, 5, 2)
        return block

    def _gate(self, station: Station, key: str) -> Block:
        graph, edge, is_and = self._graph, station.edges[0], self._is_and(station)
        gate, count = graph.edges[edge].gate, self._child_count([station])
        symbol = "∧∨" if is_and is None else notation.operator(is_and)
        folded = len(station.edges) > 1
        scopes = sum(bool(graph.edges[each].bound) for each in station.edges)
        if folded:
            note = f"{scopes:,} scopes" if scopes >= _FEWEST_TITLED_SCOPES else ""
        else:
            note = self._children_text([station]) if station.count > _MOST_EVIDENT_CHILDREN else ""
        block, changed = Block(_GATE, _GATE), gate == self._highlights.changed_gate
        if folded:  # A stack of gates.
            block.shapes += [Box(_RAIL + shift, _RAIL, _GATE, _GATE, _RAIL, "surface", "line", 0.8) for shift in (6, 3)]
            block.width += 6
        block.shapes += gate_circle(_RAIL, _RAIL, symbol, _GATE, changed=changed)
        if changed:
            block.marks.append((_RAIL, _RAIL))
        if edge in self._highlights.blamed_edges and not graph.edges[edge].bound:  # No label is there to be marked.
            block.shapes.append(Box(_RAIL, _RAIL, _GATE + 5, _GATE + 5, _RAIL + 2.5, "", "blame", 1.8, dashed=True))
            block.marks.append((_RAIL, _RAIL))
        if values := self._highlights.values:
            block.shapes += badge(2, 1, value=values.of_gate[gate])
        if note:
            block.shapes.append(Text(block.width + 4, _RAIL, note, FONT, anchor="start"))
            block.width += text_width(note, FONT) + 7
        opens = links.FocusOnScopes(edge) if folded else links.FocusOnCone(edge)
        advice = "Double-click to unfold them." if folded else "Double-click for its gates."
        subject = f"g{gate} and the gates nested in it" if folded else f"g{gate}"
        tooltip = f"{subject}: {count:,} children. {advice}"
        block.spots.append(Spot(_RAIL, _RAIL, _GATE, _GATE, links.ToEdge(edge), tooltip, opens, f"g{gate}"))
        self.diagram.nodes[key] = Node(
            key,
            "macrogate" if note else "gate",
            symbol,
            0,
            0,
            edge,
            gate,
            is_and=bool(is_and),
            notes=(note,) if note else (),
        )
        return block

    def _branch(self, branch: Chain | Group, width: float, above: str) -> Block:
        if isinstance(branch, Chain):
            return self._chain(branch, width, above)
        key = f"s{branch.children[0]}"
        self.diagram.arrows.append(Arrow(above, key))
        return self._box(branch, key, width)

    def _box(self, group: Group, key: str, widest: float, *, below_label: bool = False) -> Block:
        known = (group.children, key, widest, below_label, self._detailed, self._texts.most_names)
        if known not in self._boxes:
            self._boxes[known] = self._new_box(group, key, widest, below_label=below_label)
        block, self.diagram.nodes[key] = self._boxes[known]
        return copy(block)  # Its entry may be moved.

    def _new_box(self, group: Group, key: str, widest: float, *, below_label: bool) -> tuple[Block, Node]:
        graph, first = self._graph, group.children[0]
        lines = self._texts.box(group, below_label=below_label, detailed=self._detailed)
        blamed = len(self._highlights.blamed_edges.intersection(group.children))
        if len(group.children) > 2 and 0 < blamed < len(group.children):
            among = "them" if group.count == len(group.children) else f"their {len(group.children):,} terms"
            lines = [*lines, [Word(f"{blamed:,} of {among} marked", "blame")]]
        text = paragraph(
            lines, min(widest - _AROUND_BOX_TEXT, max(_BOX_WIDTH, _WORD_SIDE * sqrt(sum(map(len, lines)))))
        )
        has_strip = len(lines) > 1 and bool(group.variables & graph.universals)
        block = Block(text.width + 12, text.height + (12 if has_strip else 6))
        block.entry, block.flat_top = block.width / 2, True
        emphasis = self._highlights.emphasis(*group.children) if not below_label or not graph.edges[first].bound else ""
        if not emphasis and group.variables & self._highlights.blamed_variables:
            emphasis = "blame"
        chosen = has(group.variables, self._highlights.selected_variable)
        border, weight = (emphasis or "selected", 1.8) if emphasis or chosen else ("line", 0.8)
        place = (block.width / 2, block.height / 2, block.width, block.height)
        if len(group.children) > 1 and len(lines) > 1:
            x, y = block.width / 2 + 2.5, block.height / 2 + 2.5  # A second card behind it.
            block.shapes.append(Box(x, y, block.width, block.height, 3, "surface", "line", 0.6))
        block.shapes.append(Box(*place, 3, "surface", border, weight, dashed=emphasis == "blame"))
        if has_strip:
            block.shapes += self._key.strip(group.variables, 6, block.height - 6, text.width, 4, "forall")
        if emphasis:
            block.marks.append((block.width / 2, block.height / 2))
        if values := self._highlights.values:
            block.shapes += badge(block.width - 1, 0, value=values.of_children(group.children))
        gate = graph.edges[first].gate
        link: links.Link
        if len(group.children) > 1:
            link, spot_key = links.OpenGroup(first), key
        elif gate:
            link, spot_key = links.FocusOnCone(first), f"g{gate}"
        else:
            link, spot_key = links.ToEdge(first), f"t{first}"
        existentials = notation.variable_list(graph, group.variables & ~graph.universals, most=40) or "no existential"
        tooltip = f"{', '.join(group.kinds)}, with {existentials}."
        if gate or len(group.children) > 1:
            tooltip += " Click to see the gates."
        block.spots.append(Spot(*place, link, tooltip, key=spot_key))
        block.place(text, 6, 3)
        title, *notes = (" ".join(word.text for word in line) for line in lines if line)
        return block, Node(key, "box", title, 0, 0, first, notes=tuple(notes))


def _place_in_rows(chain: Block, stations: Iterable[Block], width: float) -> list[_Placed]:
    """Below the title, if `chain` has one already."""
    placed: list[_Placed] = []
    for row in rows_of(stations, width, _ARROW + _PAD):
        x: float = _PAD
        if placed:
            x += _INDENT
            space_above = 2 * _PAD + _GAP
        else:
            space_above = _PAD + 2 if chain.height else _PAD
        y = chain.height + space_above
        for station in row:
            placed.append(_Placed(station, x, y))
            chain.place(station, x, y)
            x += station.width + _ARROW + _PAD
    return placed


def _region_around(placed: list[_Placed], tint: str) -> Box:
    left, top, last = placed[0].x, placed[0].y, placed[-1]
    width, height = last.x + last.block.width - left, max(each.block.height for each in placed)
    return Box(left + width / 2, top + height / 2, width + 2 * _PAD, height + 2 * _PAD, 9, tint, f"{tint} line", 0.8)


def _route(source: _Placed, target: _Placed) -> list[Point]:
    """To the next station, which may begin a new row."""
    start_y, end_y = source.y + _RAIL, target.y + _RAIL
    start, end = (source.x + source.block.exit, start_y), (target.x, end_y)
    if start_y == end_y:
        return [start, end]
    right, between = source.x + source.block.width + _PAD + _GAP / 2, target.y - _PAD - _GAP / 2
    return [start, (right, start_y), (right, between), (2, between), (2, end_y), end]


def _hang(block: Block, branches: list[Block], gate: Point, y: float, width: float) -> None:
    """In rows below `y`. A line runs along the top of each row, and down the left to the next."""
    rows, start = list(rows_of(branches, width - _INDENT, _GAP + 2)), gate
    gate_x, _ = gate
    if len(branches) == 1 and branches[0].flat_top:
        branches[0].entry = min(gate_x, max(branches[0].entry, branches[0].width - 14))
    for row in rows:
        x = float(_INDENT if len(rows) > 1 else 0)
        level = y + _DROP / 3
        start_x, _ = start
        if len(branches) == 1:  # Straight below the gate, as far as that takes no more width.
            x = max(0, min(gate_x - row[0].entry, block.width + 4 - row[0].width))
        for branch in row:
            straight = abs(x + branch.entry - start_x) <= 0.1
            bends = [] if straight else [(start_x, level), (x + branch.entry, level)]
            block.arrow(start, *bends, (x + branch.entry, y + _DROP + branch.inset))
            block.place(branch, x, y + _DROP)
            x += branch.width + _GAP + 2
        if row is rows[0] and len(rows) > 1:
            block.shapes.append(Stroke(((gate_x, level), (3, level)), "line", 1.1))
        start, y = (3, level), block.height + 3

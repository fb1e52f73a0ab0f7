"""Draws a tree of scopes.

A chain runs from left to right and wraps like text: quantifiers, their gate, the next
quantifiers. Branches hang below their gate. Neighbouring gates of one kind share a region.
"""

from collections.abc import Sequence
from itertools import groupby, pairwise

from dqviz.drawing import links
from dqviz.drawing.canvas.blocks import FONT, LINE, Block, paragraph, rows_of
from dqviz.drawing.canvas.picture import Box, Point, Spot, Stroke, Text, text_width
from dqviz.drawing.dependency_key import DependencyKey
from dqviz.drawing.gates.diagram import TOP, Arrow, Diagram, Node, Word
from dqviz.drawing.gates.groups import Group
from dqviz.drawing.gates.picture import Highlights, gate_circle, label_colours
from dqviz.drawing.gates.values import badge
from dqviz.drawing.scopes.texts import ScopeTexts
from dqviz.drawing.scopes.tree import Chain, Station
from dqviz.formula import notation
from dqviz.formula.bits import union
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId

_GATE = 22
_RAIL = _GATE / 2  # The height at which a chain runs through its stations.
_ARROW, _GAP, _PAD, _DROP = 15, 9, 5, 15
_INDENT = 12  # Of the rows after the first.


class ScopesArtist:
    def __init__(
        self, graph: QuantifierGraph, key: DependencyKey, texts: ScopeTexts, highlights: Highlights, detailed: bool
    ) -> None:
        self._graph, self._key, self._texts, self._highlights = graph, key, texts, highlights
        self._detailed, self._label_width = detailed, 260 if detailed else 90
        self.diagram = Diagram({TOP: Node(TOP, "top", "", 0, 0, ROOT)})

    def page(self, chain: Chain, width: float, height: float) -> Block:
        page = Block()
        if chain.stations[0].edges[0] != ROOT:
            page.place(paragraph([[Word("↑ more above", "muted", links.ShowAbove())]], width), 0, 0)
        page.place(self._chain(chain, width, TOP, titled=True), 0, page.height)
        spare = int((height - page.height - 10) // LINE)
        key = self._key.draw(width, max(1, min(spare, 6)))
        if key.height:
            page.place(key, _PAD, page.height + 10)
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

    def _chain(self, chain: Chain, width: float, above: str, titled: bool = False) -> Block:
        stations, room = chain.stations, width - 2 * _PAD - _INDENT
        keys = [above, *(f"g{station.edges[0]}" for station in stations)]
        blocks = [self._station(station, room, key) for station, key in zip(stations, keys, strict=False)]
        tints = [
            self._tint(members) for _, run in groupby(stations, self._region) if (members := list(run)) for _ in members
        ]
        if len(stations) == 1 and not tints[0]:
            return blocks[0]
        drawn, regions, wires = Block(entry=_PAD + blocks[0].entry, inset=_PAD), Block(), Block()
        drawn.parts += [(regions, 0, 0), (wires, 0, 0)]
        if titled and (title := self._title(stations)):
            drawn.place(paragraph([[Word(title, "muted")]], width), _PAD, 0)
        places: list[Point] = []
        for row in rows_of(blocks, room, _ARROW + _PAD):
            x: float = _PAD + _INDENT * bool(places)
            y = drawn.height + (2 * _PAD + _GAP if places else _PAD + 2 * bool(drawn.height))
            for block in row:
                places.append((x, y))
                drawn.place(block, x, y)
                x += block.width + _ARROW + _PAD
        placed = list(zip(blocks, places, strict=True))
        for (tint, _), run in groupby(range(len(placed)), lambda index: (tints[index], places[index][1])):
            regions.shapes += [_region_around([placed[index] for index in run], tint)] if tint else []
        for station, (source, target) in zip(stations[1:], pairwise(placed), strict=True):
            wires.arrow(*_route(*source, target[1]), colour=self._highlights.emphasis(station.edges[0]) or "line")
        drawn.width += _PAD + _GAP * (places[0][1] != places[-1][1])
        drawn.height += _PAD
        return drawn

    def _child_count(self, stations: Sequence[Station]) -> int:
        """Of the one gate that these nested gates amount to."""
        graph = self._graph
        return 1 + sum(
            len(graph.gates[graph.edges[e].gate].children) - 1 for each in stations if each.has_gate for e in each.edges
        )

    def _tint(self, stations: Sequence[Station]) -> str:
        """Of neighbours of one kind. A lone gate of two children has none."""
        is_and = self._region(stations[0])
        return "" if is_and is None or self._child_count(stations) <= 2 else "and" if is_and else "or"

    def _title(self, stations: list[Station]) -> str:
        is_and, first = next((kind, list(run)) for kind, run in groupby(stations, self._region))
        scopes = sum(bool(self._graph.edges[edge].bound) for station in first for edge in station.edges)
        if is_and is None or scopes < 3:
            return ""
        gate = f"One {notation.operator(is_and)} of {self._child_count(first):,} children"
        return f"{gate}, split into {scopes:,} nested scopes"

    def _station(self, station: Station, width: float, above: str) -> Block:
        graph, edge = self._graph, station.edges[0]
        negation = [Word("¬")] * (graph.edges[edge].negated and station.has_gate)
        key, label, block = f"g{edge}", (*self._texts.quantifiers(station.edges), *negation), Block()
        self.diagram.arrows.append(Arrow(above, key, edge, label=label))
        if label:
            block.place(self._label(station.edges, label, width - 110), 0, _RAIL - LINE / 2 - 2)
        if not station.has_gate:
            assert isinstance(station.branches[0], Group)
            box = self._box(station.branches[0], key, below_label=True)
            block.entry = min(block.width or box.width, box.width) / 2
            block.inset = _RAIL - LINE / 2 - 2 if label else 0
            block.parts.insert(0, (box, 0, block.height))
            block.width, block.height = max(block.width, box.width), block.height + box.height
            return block
        block.entry, bottom = (block.width or _GATE) / 2, max(block.height, _GATE)
        left = block.width + 8 * bool(label)
        if label:
            block.shapes.append(Stroke(((block.width, _RAIL), (left, _RAIL)), "line", 1.1))
        block.place(self._gate(station, key), left, 0)
        block.exit = block.width
        branches = [self._branch(branch, width - 10, key) for branch in station.branches]
        _hang(block, branches, (left + _RAIL, _GATE), bottom, width)
        return block

    def _label(self, edges: Sequence[EdgeId], words: Sequence[Word], widest: float) -> Block:
        length = sum(text_width(word.text, FONT) + 5 for word in words)
        text = paragraph([words], min(widest, max(self._label_width, (length * LINE * 9) ** 0.5)))
        block, emphasis = Block(text.width + 10, text.height + 4), self._highlights.emphasis(*edges)
        place = (block.width / 2, block.height / 2, block.width, block.height)
        block.shapes.append(Box(*place, 5, *label_colours(words, emphasis), 2 if emphasis else 0.8))
        bound = union(self._graph.edges[edge].bound for edge in edges)
        tooltip = notation.variable_list(self._graph, bound, 200)
        block.spots.append(Spot(*place, links.ToEdge(edges[0]), tooltip, key=f"q{edges[0]}"))
        block.marks += [place[:2]] * bool(emphasis)
        block.place(text, 5, 2)
        return block

    def _gate(self, station: Station, key: str) -> Block:
        graph, edge, is_and = self._graph, station.edges[0], self._is_and(station)
        gate, count = graph.edges[edge].gate, self._child_count([station])
        symbol = "∧∨" if is_and is None else notation.operator(is_and)
        folded = len(station.edges) > 1
        scopes = sum(bool(graph.edges[each].bound) for each in station.edges)
        note = f"{count:,} children" * (count > 4)
        if folded:
            note = f"{scopes:,} scopes" * (scopes > 2)
        block, changed = Block(_GATE, _GATE), gate == self._highlights.changed_gate
        if folded:  # A stack of gates.
            block.shapes += [Box(_RAIL + shift, _RAIL, _GATE, _GATE, _RAIL, "surface", "line", 0.8) for shift in (6, 3)]
            block.width += 6
        block.shapes += gate_circle(_RAIL, _RAIL, symbol, _GATE, changed)
        block.marks += [(_RAIL, _RAIL)] * changed
        if edge in self._highlights.blamed_edges and not graph.edges[edge].bound:  # No label is there to be marked.
            block.shapes.append(Box(_RAIL, _RAIL, _GATE + 5, _GATE + 5, _RAIL + 2.5, "", "blame", 1.8, True))
            block.marks.append((_RAIL, _RAIL))
        if values := self._highlights.values:
            block.shapes += badge(2, 1, values.of_gate[gate])
        if note:
            block.shapes.append(Text(block.width + 4, _RAIL, note, FONT, anchor="start"))
            block.width += text_width(note, FONT) + 7
        opens = links.FocusOnScopes(edge) if folded else links.FocusOnCone(edge)
        advice = "Double-click to unfold them." if folded else "Double-click for its gates."
        tooltip = f"g{gate}{' and the gates nested in it' * folded}: {count:,} children. {advice}"
        block.spots.append(Spot(_RAIL, _RAIL, _GATE, _GATE, links.ToEdge(edge), tooltip, opens, f"g{gate}"))
        self.diagram.nodes[key] = Node(
            key, "macrogate" if note else "gate", symbol, 0, 0, edge, gate, 0, bool(is_and), (note,) * bool(note)
        )
        return block

    def _branch(self, branch: Chain | Group, width: float, above: str) -> Block:
        if isinstance(branch, Chain):
            return self._chain(branch, width, above)
        key = f"s{branch.children[0]}"
        self.diagram.arrows.append(Arrow(above, key))
        return self._box(branch, key)

    def _box(self, group: Group, key: str, below_label: bool = False) -> Block:
        graph, first = self._graph, group.children[0]
        lines = self._texts.box(group, below_label, self._detailed)
        if 0 < (blamed := len(self._highlights.blamed_edges.intersection(group.children))) < len(group.children) > 2:
            lines = [*lines, [Word(f"{blamed:,} of them marked", "blame")]]
        text = paragraph(lines, max(190, 58 * sum(map(len, lines)) ** 0.5))
        has_strip = len(lines) > 1 and bool(group.variables & graph.universals)
        block = Block(text.width + 12, text.height + 6 + 6 * has_strip)
        block.entry, block.flat_top = block.width / 2, True
        emphasis = self._highlights.emphasis(*group.children) if not below_label or not graph.edges[first].bound else ""
        if not emphasis and group.variables & self._highlights.blamed_variables:
            emphasis = "blame"
        chosen = bool(group.variables >> self._highlights.selected_variable & 1)
        border, weight = (emphasis or "selected", 1.8) if emphasis or chosen else ("line", 0.8)
        place = (block.width / 2, block.height / 2, block.width, block.height)
        if len(group.children) > 1 and len(lines) > 1:
            block.shapes.append(Box(place[0] + 2.5, place[1] + 2.5, *place[2:], 3, "surface", "line", 0.6))
        block.shapes.append(Box(*place, 3, "surface", border, weight, emphasis == "blame"))
        if has_strip:
            block.shapes += self._key.strip(group.variables, 6, block.height - 6, text.width, 4, "forall")
        block.marks += [place[:2]] * bool(emphasis)
        if values := self._highlights.values:
            block.shapes += badge(block.width - 1, 0, values.of_children(group.children))
        gate = graph.edges[first].gate
        alone = len(group.children) == 1
        link = links.OpenGroup(first) if not alone else links.FocusOnCone(first) if gate else links.ToEdge(first)
        existentials = notation.variable_list(graph, group.variables & ~graph.universals, 40) or "no existential"
        tooltip = f"{', '.join(group.kinds)}, with {existentials}." + " Click to see the gates." * bool(
            gate or not alone
        )
        block.spots.append(Spot(*place, link, tooltip, key=key if not alone else f"g{gate}" if gate else f"t{first}"))
        block.place(text, 6, 3)
        title, *notes = (" ".join(word.text for word in line) for line in lines if line)
        self.diagram.nodes[key] = Node(key, "box", title, 0, 0, first, notes=tuple(notes))
        return block


def _region_around(placed: list[tuple[Block, Point]], tint: str) -> Box:
    (left, top), (last, (right, _)) = placed[0][1], placed[-1]
    width, height = right + last.width - left, max(block.height for block, _ in placed)
    return Box(left + width / 2, top + height / 2, width + 2 * _PAD, height + 2 * _PAD, 9, tint, f"{tint} line", 0.8)


def _route(source: Block, at: Point, target: Point) -> list[Point]:
    """To the next station, which may begin a new row."""
    start, end = (at[0] + source.exit, at[1] + _RAIL), (target[0], target[1] + _RAIL)
    if start[1] == end[1]:
        return [start, end]
    right, between = at[0] + source.width + _PAD + _GAP / 2, target[1] - _PAD - _GAP / 2
    return [start, (right, start[1]), (right, between), (2, between), (2, end[1]), end]


def _hang(block: Block, branches: list[Block], gate: Point, y: float, width: float) -> None:
    """In rows below `y`. A line runs along the top of each row, and down the left to the next."""
    rows, start = list(rows_of(branches, width - _INDENT, _GAP + 2)), gate
    if len(branches) == 1 and branches[0].flat_top:
        branches[0].entry = min(gate[0], max(branches[0].entry, branches[0].width - 14))
    for row in rows:
        x, level = float(_INDENT * (len(rows) > 1)), y + _DROP / 3
        if len(branches) == 1:  # Straight below the gate, as far as that takes no more width.
            x = max(0, min(gate[0] - row[0].entry, block.width + 4 - row[0].width))
        for branch in row:
            bends = [(start[0], level), (x + branch.entry, level)] * (abs(x + branch.entry - start[0]) > 0.1)
            block.arrow(start, *bends, (x + branch.entry, y + _DROP + branch.inset))
            block.place(branch, x, y + _DROP)
            x += branch.width + _GAP + 2
        if row is rows[0] and len(rows) > 1:
            block.shapes.append(Stroke(((gate[0], level), (3, level)), "line", 1.1))
        start, y = (3, level), block.height + 3

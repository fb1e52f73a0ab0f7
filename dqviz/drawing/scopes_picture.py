"""Draws the tree of scopes on one screen.

A chain runs from left to right and wraps like text: quantifiers, their gate, the next
quantifiers. Branches hang below their gate. Neighbouring gates of one kind share a region.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import groupby

from dqviz.drawing import links
from dqviz.drawing.blocks import FONT, LINE, Block, paragraph, rows_of
from dqviz.drawing.dependency_key import DependencyKey
from dqviz.drawing.diagram import TOP, Arrow, Diagram, Node, Word
from dqviz.drawing.graph_picture import Highlights, gate_circle, label_colours
from dqviz.drawing.groups import Group
from dqviz.drawing.picture import Box, Picture, Spot, Stroke, Text, text_width
from dqviz.drawing.scope_texts import ScopeTexts
from dqviz.drawing.scopes import Chain, Folding, ScopeTrees, Station, TooManyStationsError, foldings
from dqviz.drawing.view import View
from dqviz.formats.errors import ExportError
from dqviz.formula import notation
from dqviz.formula.bits import union
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId

_WIDTH, _HEIGHT, _MARGIN = 960, 490, 10  # What the graph has of a 1280×720 window.
_GATE = 22
_RAIL = _GATE / 2  # The height at which a chain runs through its stations.
_ARROW, _GAP, _PAD, _DROP = 15, 9, 5, 15
_MOST_STATIONS = 44
_MOST_NAMES = (300, 60, 12)  # Of existentials in one label or box, before they are only counted.
_TRIED_IN_TURN = 5  # Of the foldings. Among the later ones, more folding gives a smaller picture.


def draw_scopes(graph: QuantifierGraph, view: View, highlights: Highlights) -> tuple[Picture, Diagram]:
    """With the least folding that fits. The diagram has the same boxes, for Graphviz."""
    if not graph.can_summarize():
        raise ExportError("this formula is too large for the scopes view: use the gates view")
    trees, key = ScopeTrees(graph, view), DependencyKey(graph)
    texts = ScopeTexts(graph, key, {highlights.selected_variable, highlights.moved_variable})
    width = (_WIDTH // 2 if view.narrow else _WIDTH) - 2 * _MARGIN

    def attempt(folding: Folding, most_stations: int, names: int) -> tuple[Block, Diagram] | None:
        try:
            chain = trees.build(folding, most_stations)
        except TooManyStationsError:
            return None
        texts.most_names = names
        artist = _Artist(graph, key, texts, highlights, detailed=folding.depth > 0)
        return artist.page(chain, width), artist.diagram

    @cache
    def fitting(folding: Folding, names: int) -> tuple[Block, Diagram] | None:
        drawn = attempt(folding, _MOST_STATIONS // max(folding.depth, 1), names)
        return drawn if drawn and drawn[0].height <= _HEIGHT - 2 * _MARGIN and drawn[0].width <= width * 1.04 else None

    drawn, choices = None, foldings(graph)
    for names in () if view.whole else _MOST_NAMES:
        drawn = next(filter(None, (fitting(folding, names) for folding in choices[:_TRIED_IN_TURN])), None)
        if not drawn and fitting(choices[-1], names):
            least = bisect_left(choices, True, _TRIED_IN_TURN, key=lambda folding: bool(fitting(folding, names)))
            drawn = fitting(choices[least], names)
        if drawn:
            break
    last_resort = (Folding(0, 1), _MOST_NAMES[0]) if view.whole else (choices[-1], _MOST_NAMES[-1])
    drawn = drawn or attempt(last_resort[0], len(graph.edges) + 1, last_resort[1])
    assert drawn
    return drawn[0].picture(_MARGIN), drawn[1]


class _Artist:
    def __init__(
        self, graph: QuantifierGraph, key: DependencyKey, texts: ScopeTexts, highlights: Highlights, detailed: bool
    ) -> None:
        self._graph, self._key, self._texts, self._highlights = graph, key, texts, highlights
        self._detailed, self._label_width = detailed, 260 if detailed else 90
        self.diagram = Diagram({TOP: Node(TOP, "top", "", 0, 0, ROOT)})

    def page(self, chain: Chain, width: float) -> Block:
        page = Block()
        if chain.stations[0].edges[0] != ROOT:
            page.place(paragraph([[Word("↑ more above", "muted", links.ShowAbove())]], width), 0, 0)
        page.place(self._chain(chain, width, TOP, titled=True), 0, page.height)
        spare = int((_HEIGHT - 2 * _MARGIN - page.height - 10) // LINE)
        key = self._key.draw(width, max(1, min(spare, 6)))
        if key.height:
            page.place(key, _PAD, page.height + 10)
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
        stations, inset = chain.stations, 2 * _PAD + 12
        keys = [above, *(f"g{station.edges[0]}" for station in stations)]
        blocks = [self._station(station, width - inset, key) for station, key in zip(stations, keys, strict=False)]
        if len(stations) == 1 and not self._is_macrogate(stations):
            return blocks[0]
        station_of = {id(block): station for block, station in zip(blocks, stations, strict=True)}
        drawn, y = Block(), 0.0
        if titled and (title := self._title(stations)):
            drawn.place(paragraph([[Word(title, "muted")]], width), _PAD, 0)
            y = LINE + 2
        rows = list(rows_of(blocks, width - inset, _ARROW + _PAD))
        regions, wires = Block(), Block()
        drawn.parts += [(regions, 0, 0), (wires, 0, 0)]
        tail: tuple[float, float, float] | None = None  # Where the chain leaves the last station, and its right side.
        for row in rows:
            x, height = (0.0 if tail is None else 12.0), max(block.height for block in row) + 2 * _PAD
            for is_and, neighbours in groupby(row, lambda block: self._region(station_of[id(block)])):
                left, members = x, list(neighbours)
                for block in members:
                    edge, level = station_of[id(block)].edges[0], y + _PAD + _RAIL
                    colour = self._highlights.emphasis(edge) or "line"
                    if tail:
                        start, bend = (tail[0], tail[1]), tail[2] + _PAD + 4
                        turn = [(bend, tail[1]), (bend, y - _GAP / 2), (1, y - _GAP / 2), (1, level)]
                        wires.arrow(start, *turn * (tail[1] != level), (x + _PAD, level), colour=colour)
                    drawn.place(block, x + _PAD, y + _PAD)
                    tail = x + _PAD + block.exit, level, x + _PAD + block.width
                    x += block.width + _ARROW + _PAD
                if is_and is not None and self._is_macrogate([station_of[id(block)] for block in members]):
                    span, tint = x - left - _ARROW + _PAD, "and" if is_and else "or"
                    tall = max(block.height for block in members) + 2 * _PAD
                    regions.shapes.append(Box(left + span / 2, y + tall / 2, span, tall, 9, tint, f"{tint} line", 0.8))
            y += height + _GAP
        drawn.width += _PAD + 5 * (len(rows) > 1)
        drawn.height, drawn.entry, drawn.inset = y - _GAP, _PAD + blocks[0].entry, _PAD
        return drawn

    def _child_count(self, stations: Sequence[Station]) -> int:
        """Of the one gate that these nested gates amount to."""
        graph = self._graph
        return 1 + sum(
            len(graph.gates[graph.edges[e].gate].children) - 1 for each in stations if each.has_gate for e in each.edges
        )

    def _is_macrogate(self, stations: Sequence[Station]) -> bool:
        return self._child_count(stations) > 2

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
        self._hang(block, branches, (left + _RAIL, _GATE), bottom, width)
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
        self.diagram.nodes[key] = Node(key, "collapsed", title, 0, 0, first, notes=tuple(notes))
        return block

    def _hang(self, block: Block, branches: list[Block], gate: tuple[float, float], y: float, width: float) -> None:
        """In rows below `y`. A line runs along the top of each row, and down the left to the next."""
        rows = list(rows_of(branches, width - 10, _GAP + 2))
        start = gate
        for row in rows:
            x = 10.0 * (len(rows) > 1)
            if len(branches) == 1:  # Straight below the gate, if it is wide enough to reach there.
                if row[0].flat_top:
                    row[0].entry = min(gate[0], max(row[0].entry, row[0].width - 14))
                x = max(0, min(gate[0] - row[0].entry, width - row[0].width))
            level = y + _DROP / 3
            for branch in row:
                top = y + _DROP - 4 * (len(branches) == 1)
                bends = [(start[0], level), (x + branch.entry, level)] * (x + branch.entry != start[0])
                block.arrow(start, *bends, (x + branch.entry, top + branch.inset))
                block.place(branch, x, top)
                x += branch.width + _GAP + 2
            if row is rows[0] and len(rows) > 1:
                block.shapes.append(Stroke(((gate[0], level), (2, level)), "line", 1.1))
            start, y = (2, level), block.height + 3

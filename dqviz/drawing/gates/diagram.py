"""The nodes and arrows of a view, with their texts and sizes but no positions yet."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from dqviz.drawing import links
from dqviz.drawing.canvas.picture import text_width
from dqviz.drawing.gates.groups import Group, children_text, operand_count
from dqviz.drawing.gates.patterns import ITE, Pattern, whole_pattern
from dqviz.drawing.gates.view import Part, View, children_in, chosen_children, edges_in, open_gates
from dqviz.drawing.short_names import ShortNames
from dqviz.formula import notation
from dqviz.formula.bits import members
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.notation import counted
from dqviz.formula.types import EdgeId, GateId, Variable, VariableSet

TOP = "top"

# In points.
GATE_SIZE = 30
LABEL_SIZE = 12  # Of its font.
LABEL_HEIGHT = 19
LABEL_PADDING = 10  # Left and right together.
NOTE_SIZE = 10  # Of its font.
NOTE_LINE = 12
_BOX_HEIGHT = 22  # Of a node with one line of text.
_WIDEST_LABEL = 112
_WIDEST_TOP_LABEL = 420
_WIDEST_TOP_LABEL_IN_FIGURE = 260  # Fits one column, even over a gate that stands off the middle.
_NARROWEST_QUANTIFIER = 24
_ROLE_ROOM = 30  # For "if", "then" or "else".
_COUNTS_ROOM = 96  # For a label that counts its quantifiers.

# Guesses at what is read at a glance.
_LONGEST_LIST = 20  # Characters, of the existentials that a group holds.
_MOST_NAMED = 3  # Variables, in such a list or in the room kept for a label.
_MOST_IN_TOOLTIP = 300  # Quantifiers.
_DEPENDENCIES_LISTED = (8, 2, -1)  # For each quantifier of a label, tried in turn until it fits. -1 leaves them out.
_MOST_EVIDENT_CHILDREN = 4  # More arrows than this are not counted at a glance.


class Word(NamedTuple):
    """A part of a label."""

    text: str
    colour: str = "ink"
    link: links.Link | None = None
    tooltip: str = ""
    attached: bool = False  # To the word before it, with no space.
    continues: bool = False  # The phrase of the word before it. A phrase stays on one line if it fits one.


Kind = Literal[
    "gate", "macrogate", "inner", "pattern", "collapsed", "box", "constant", "universal", "existential", "more", "top"
]


class Node(NamedTuple):
    key: str
    kind: Kind
    text: str
    width: float
    height: float
    edge: EdgeId  # One edge into it.
    gate: GateId = 0
    variable: Variable = 0
    is_and: bool = False
    notes: tuple[str, ...] = ()
    tooltip: str = ""
    hidden_parents: int = 0
    name: str = ""  # Written beside it.
    link: links.Link | None = None  # For a click, if that is not to select it.
    opens: links.Link | None = None  # For a double click.
    label: tuple[Word, ...] = ()  # Of the top.
    covers: tuple[EdgeId, ...] = ()  # The children that it stands for, if it is only a part of a gate.


class Arrow(NamedTuple):
    source: str
    target: str
    edge: EdgeId = -1  # None of the graph's, inside a macrogate or to a "more" node.
    negated: bool = False
    label: tuple[Word, ...] = ()
    room: float = 0  # The width kept free for a label.
    tooltip: str = ""
    role: str = ""  # Such as "if".


def label_text(label: tuple[Word, ...]) -> str:
    return " ".join(word.text for word in label)


@dataclass
class Diagram:
    nodes: dict[str, Node] = field(default_factory=dict)
    arrows: list[Arrow] = field(default_factory=list)

    @staticmethod
    def joined(titled: Mapping[str, "Diagram"]) -> "Diagram":
        """Each under its title, and with keys and gates of its own."""
        whole, last_gate = Diagram(), 0
        for title, part in titled.items():
            for key, node in part.nodes.items():
                text = f"{title}: {node.text}".removesuffix(": ") if key == TOP else node.text
                whole.nodes[title + key] = node._replace(key=title + key, text=text, gate=last_gate + node.gate)
            whole.arrows += [
                arrow._replace(source=title + arrow.source, target=title + arrow.target) for arrow in part.arrows
            ]
            last_gate = max(node.gate for node in whole.nodes.values())
        return whole


def build_diagram(graph: QuantifierGraph, view: View, ever_bound: Mapping[int, int]) -> Diagram:
    """Room is kept for all that an edge will ever carry, so that a moving quantifier moves nothing else."""
    return _Builder(graph, view, ever_bound).build()


class _Builder:
    def __init__(self, graph: QuantifierGraph, view: View, ever_bound: Mapping[int, int]) -> None:
        self._graph, self._view, self._ever_bound = graph, view, ever_bound
        self._opened = open_gates(graph, view)
        self._shown = {view.top, *(edge for parts in self._opened.values() for edge in edges_in(parts))}
        self._diagram, self._names = Diagram(), ShortNames(graph.names)
        self._hidden: dict[GateId, tuple[int, int]] = {}
        self._copies: dict[int, Mapping[int, int]] = {}  # Below each gate, along the first path to it.

    def build(self) -> Diagram:
        top = self._view.top
        copies = notation.copies_above(self._graph, top)
        label = self._label(top, copies, _WIDEST_TOP_LABEL_IN_FIGURE if self._view.figure else _WIDEST_TOP_LABEL)
        width = max(text_width(label_text(label), LABEL_SIZE + 1) + 16, 40)
        above = ("↑ more above",) if top != ROOT else ()
        height, tooltip = LABEL_HEIGHT + 14 * len(above), self._tooltip(top)
        self._add(Node(TOP, "top", label_text(label), width, height, top, notes=above, tooltip=tooltip, label=label))
        self._diagram.arrows.append(Arrow(TOP, self._target(top, copies), top, self._graph.edges[top].negated))
        for gate, parts in self._opened.items():
            if pattern := self._as_pattern(gate):
                self._add_operands(gate, f"g{gate}", pattern)
                continue
            self._add_children(gate, f"g{gate}", parts)
            self._add_more(gate)
        for key, node in self._diagram.nodes.items():
            if key == f"g{node.gate}":
                hidden = sum(parent not in self._shown for parent in self._graph.incoming[node.gate])
                self._diagram.nodes[key] = node._replace(hidden_parents=hidden)
        return self._diagram

    def _as_pattern(self, gate: GateId) -> Pattern | None:
        """The pattern that is all of `gate` in this view."""
        if gate not in self._opened:
            return whole_pattern(self._graph, gate)
        first = next(iter(self._opened[gate]), None)
        return first if isinstance(first, Pattern) and len(self._graph.gates[gate].children) == 2 else None

    def _add(self, node: Node) -> str:
        self._diagram.nodes.setdefault(node.key, node)
        return node.key

    def _add_children(self, gate: GateId, key: str, parts: tuple[Part, ...]) -> None:
        for index, part in enumerate(parts):
            if isinstance(part, int):
                copies = self._copies[gate]
                label, negated = self._label(part, copies, _WIDEST_LABEL), self._graph.edges[part].negated
                room, target = self._room(part, label_text(label)), self._target(part, copies)
                self._diagram.arrows.append(Arrow(key, target, part, negated, label, room, self._tooltip(part)))
            elif isinstance(part, Group):
                self._diagram.arrows.append(Arrow(key, self._add(self._group_node(gate, part))))
            elif isinstance(part, Pattern):
                node = self._pattern_node(f"p{part.terms[0]}", part.terms[0], part)._replace(covers=part.terms)
                self._diagram.arrows.append(Arrow(key, self._add(node)))
                self._add_operands(gate, node.key, part)
            else:
                inner = self._diagram.nodes[f"g{gate}"]._replace(key=f"{key}.{index}", kind="inner", name="", notes=())
                self._diagram.arrows.append(Arrow(key, self._add(inner._replace(covers=tuple(children_in(part))))))
                self._add_children(gate, inner.key, part)

    def _add_operands(self, gate: GateId, key: str, pattern: Pattern) -> None:
        graph = self._graph
        self._shown.update(edge for term in pattern.terms for edge in graph.gates[graph.edges[term].gate].children)
        roles = ("if", "then", "else") if pattern.symbol == ITE else ("", "")
        for (edge, negated), role in zip(pattern.operands, roles, strict=True):
            target = self._target(edge, self._copies[gate])
            room = _ROLE_ROOM if role else 0
            self._diagram.arrows.append(Arrow(key, target, edge, negated, room=room, role=role))

    def _pattern_node(self, key: str, edge: EdgeId, pattern: Pattern) -> Node:
        terms = " and ".join(f"g{self._graph.edges[term].gate}" for term in pattern.terms)
        tooltip = f"{pattern.symbol}, made of {terms}. Double-click to see the gates."
        opens = links.UnfoldPattern(*pattern.terms)
        return Node(key, "pattern", pattern.symbol, GATE_SIZE, GATE_SIZE, edge, tooltip=tooltip, opens=opens)

    def _group_node(self, gate: GateId, group: Group) -> Node:
        graph, first = self._graph, group.children[0]
        notes = [self._existentials(group.variables), *self._bound_note(group.bound)]
        tooltip = f"{', '.join(group.kinds)}. They would move together. Click to see them."
        is_and = not graph.gates[gate].is_and
        node = Node(f"s{first}", "collapsed", group.title, 0, 0, first, is_and=is_and, tooltip=tooltip)
        return _sized(node._replace(link=links.OpenGroup(first), covers=group.children), notes)

    def _existentials(self, variables: VariableSet) -> str:
        held = variables & ~self._graph.universals
        if not held:
            return "no existential"
        listed = ", ".join(map(self._names.of, members(held))) if held.bit_count() <= _MOST_NAMED else ""
        if listed and len(listed) <= _LONGEST_LIST:
            return f"contains {listed}"
        return counted(held.bit_count(), "existential")

    def _bound_note(self, bound: VariableSet) -> list[str]:
        return [f"binds {notation.quantifier_counts(self._graph, bound, short=True)}"] if bound else []

    def _hidden_counts(self, gate: GateId) -> tuple[int, int]:
        """Of the children on other pages, and of those in other groups."""
        graph, shown = self._graph, set(children_in(self._opened[gate]))
        if len(shown) == len(graph.gates[gate].children):
            return 0, 0
        chosen = set(chosen_children(graph, gate, self._view))
        hidden = [child for child in graph.gates[gate].children if child not in shown]
        return (
            operand_count(graph, gate, [child for child in hidden if child in chosen]),
            operand_count(graph, gate, [child for child in hidden if child not in chosen]),
        )

    def _add_more(self, gate: GateId) -> None:
        edge, (paged, others) = self._diagram.nodes[f"g{gate}"].edge, self._hidden.get(gate, (0, 0))
        for key, count, text, link in (
            (f"m{gate}", paged, f"+{paged:,}", links.TurnPage(gate)),
            (f"o{gate}", others, f"{others:,} in other groups", links.ShowGroups(gate)),
        ):
            if count:
                tooltip = f"{count:,} more below g{gate}. Click to see them."
                node = Node(
                    key, "more", text, text_width(text, 11) + 14, _BOX_HEIGHT, edge, gate, tooltip=tooltip, link=link
                )
                self._diagram.arrows.append(Arrow(f"g{gate}", self._add(node)))

    def _target(self, edge: EdgeId, outer: Mapping[int, int]) -> str:
        graph = self._graph
        _, gate, variable, _, _ = graph.edges[edge]
        if f"g{gate}" in self._diagram.nodes:
            return f"g{gate}"
        copies = notation.copies_on(graph, edge, outer)
        if gate:
            self._copies[gate] = copies
            return self._add(self._gate_node(gate, edge))
        name = graph.names[variable]
        kind: Kind = "universal" if graph.is_universal(variable) else "existential"
        text = self._names.of(variable, copies.get(variable, 0))
        # With room for a prime, since distributing must not move the picture.
        width = max(text_width(self._names.of(variable, 1), 13) + 10, text_width(text, 13) + 6, 26)
        node = Node(
            f"t{edge}", kind, text, round(width), _BOX_HEIGHT, edge, variable=variable, tooltip=f"{kind} {name}"
        )
        return self._add(node._replace(opens=links.FocusOnOccurrences(variable)))

    def _gate_node(self, gate: GateId, edge: EdgeId) -> Node:
        graph = self._graph
        record = graph.gates[gate]
        if not record.children:
            value = "true" if record.is_and else "false"
            return Node(f"g{gate}", "constant", value, 48, 26, edge, gate, tooltip=f"the constant {value}")
        symbol, width = notation.operator(record.is_and), len(record.children)
        called = f" (“{record.origin.name}” in the file)" if record.origin.name else ""
        tooltip = f"g{gate}{called}: {symbol} of {width:,} children"
        name = f"g{gate}" if self._view.names else ""
        node = Node(f"g{gate}", "gate", symbol, GATE_SIZE, GATE_SIZE, edge, gate, is_and=record.is_and, tooltip=tooltip)
        node, pattern = node._replace(opens=links.ToggleGate(gate)), self._as_pattern(gate)
        if gate not in self._opened:
            notes = []
            if graph.can_summarize():
                support, _, bound = graph.below(edge)
                notes = [counted((support | bound).bit_count(), "variable"), *self._bound_note(bound)]
            text = f"{name} {pattern.symbol if pattern else f'{symbol} of {width:,}'}".strip()
            tooltip += ", collapsed. Double-click to expand."
            return _sized(node._replace(kind="collapsed", text=text, tooltip=tooltip), notes)
        if pattern:
            return self._pattern_node(node.key, edge, pattern)._replace(gate=gate, name=name)
        parts = self._opened[gate]
        self._hidden[gate] = self._hidden_counts(gate)
        shown = _shown_count(parts) + sum(self._hidden[gate])
        children = (children_text(shown, width),)
        if any(isinstance(part, tuple) for part in parts):
            return node._replace(name=name, notes=children)
        if shown > _MOST_EVIDENT_CHILDREN:
            size = round(GATE_SIZE + text_width(children[0], LABEL_SIZE) + 22)
            return node._replace(kind="macrogate", name=name, notes=children, width=size, height=GATE_SIZE + 10)
        return node._replace(name=name)

    def _label(self, edge: EdgeId, outer: Mapping[int, int], widest: float) -> tuple[Word, ...]:
        """Each quantifier, if there is room; else their numbers."""
        graph = self._graph
        bound = graph.edges[edge].bound
        if bound.bit_count() <= widest // _NARROWEST_QUANTIFIER:
            copies, variables = notation.copies_on(graph, edge, outer), notation.in_binding_order(graph, bound)
            for most in _DEPENDENCIES_LISTED:
                label = tuple(self._quantifier(edge, variable, most, copies) for variable in variables)
                if text_width(label_text(label), LABEL_SIZE) <= widest - LABEL_PADDING:
                    return label
            if len(label) == 1:  # Its name says more than "1 universal", though it takes more room.
                return label
        text = notation.quantifier_counts(graph, bound)
        text = notation.quantifier_counts(graph, bound, short=text_width(text, LABEL_SIZE) > widest - LABEL_PADDING)
        if not bound & graph.universals:
            colour = "exists"
        elif bound & ~graph.universals:
            colour = "ink"
        else:
            colour = "forall"
        return (Word(text, colour, links.ToEdge(edge)),)

    def _quantifier(self, edge: EdgeId, variable: Variable, most: int, copies: Mapping[int, int]) -> Word:
        binder = self._graph.binders[edge, variable]
        text = notation.quantifier(self._graph, variable, binder, most, copies, self._names.of)
        colour = "forall" if self._graph.is_universal(variable) else "exists"
        return Word(text, colour, links.ToQuantifier(edge, variable))

    def _room(self, edge: EdgeId, label: str) -> float:
        graph, ever = self._graph, self._ever_bound.get(edge, 0)
        room = text_width(label, LABEL_SIZE) + LABEL_PADDING if label else 0
        if not ever:
            return round(room)
        if ever.bit_count() > _MOST_NAMED:
            return max(room, _COUNTS_ROOM)
        widths = []
        for variable in members(ever):
            # Each may gain a prime, and an existential shows a dependency.
            dependencies = "" if graph.is_universal(variable) else "(x₁)"
            widths.append(text_width(f"∃{notation.pretty(graph.names[variable], 1)}{dependencies}", LABEL_SIZE))
        return round(max(room, min(sum(widths) + LABEL_PADDING, _WIDEST_LABEL)))

    def _tooltip(self, edge: EdgeId) -> str:
        return notation.quantifiers(self._graph, edge, _MOST_IN_TOOLTIP, 12) if self._graph.edges[edge].bound else ""


def _shown_count(part: Part) -> int:
    """A pattern is one."""
    if isinstance(part, tuple):
        return sum(map(_shown_count, part))
    return part.count if isinstance(part, Group) else 1


def _sized(node: Node, notes: list[str]) -> Node:
    width = max(text_width(node.text, 12), *(text_width(note, NOTE_SIZE) for note in notes), 34) + 12
    return node._replace(width=round(width), height=_BOX_HEIGHT + NOTE_LINE * len(notes), notes=tuple(notes))

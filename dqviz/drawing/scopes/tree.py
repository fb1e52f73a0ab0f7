"""The tree of quantifier scopes, folded as far as a picture needs.

A chain follows, from each gate, the child that binds the most. Its stations are the scopes on
the way, and the other children hang from them: as chains again, or folded into boxes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from dqviz.drawing.gates.groups import Group, group_of, groups_of
from dqviz.drawing.gates.patterns import Pattern, fold_patterns, whole_pattern
from dqviz.drawing.gates.view import View
from dqviz.formula.bits import union
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, VariableSet

# Guesses at what fits one screen.
_MOST_BRANCHES = 12  # Scopes that hang singly from one gate.
_MOST_UNGROUPED = 4  # Other children of a gate that get a box each.
_MOST_PINNED = 8  # Edges.
_UNFOLDED = 12  # Scopes that are shown one by one when the user unfolds a run.
_DEEPEST_NESTING = 12  # Of chains within chains.
_SMALL_CONE = 4  # Variables. Its box says as much as its gates would.


@dataclass
class Station:
    edges: list[EdgeId]  # Several for a folded run of nested scopes, from the outside in.
    has_gate: bool = True  # Without, its quantifiers stand directly over one box.
    branches: list["Chain | Group"] = field(default_factory=list)
    goes_on: bool = False  # One more child leads to the next station.

    @property
    def count(self) -> int:
        """Of the children that are shown for its gate."""
        hanging = sum(branch.count if isinstance(branch, Group) else 1 for branch in self.branches)
        return hanging + 1 if self.goes_on else hanging


@dataclass
class Chain:
    stations: list[Station]


class Folding(NamedTuple):
    existentials: int  # Scopes are taken together until they bind this many.
    depth: int  # Levels of gates shown below the innermost quantifiers.


class TooManyStationsError(Exception):
    pass


def foldings(graph: QuantifierGraph) -> list[Folding]:
    """From the most detailed to one that folds everything."""
    found = [Folding(0, 3), Folding(0, 2), Folding(0, 1), Folding(1, 1), Folding(1, 0)]
    count = 1
    while count <= len(graph.binders):
        count += ceil(count / 3)  # A third more each time: few foldings, yet none far beyond what is needed.
        found.append(Folding(count, 0))
    return found


class ScopeTrees:
    """Builds the tree of one view under several foldings, which share most of the work."""

    def __init__(self, graph: QuantifierGraph, view: View) -> None:
        self._graph, self._top = graph, view.top
        self._pinned = set(sorted(view.pinned & graph.edges.keys())[:_MOST_PINNED])
        self._above_pinned = set().union(*(graph.ancestors(graph.edges[edge].source) for edge in self._pinned))
        self._path = view.path & graph.edges.keys()
        self._on_path = {graph.edges[edge].source for edge in self._path}
        self._unfolded = _UNFOLDED if view.unfolded else 0
        self._groups: dict[tuple[EdgeId, ...], Group] = {}
        self._scoped: dict[GateId, list[EdgeId]] = {}
        self._seen: set[GateId] = set()
        self._least, self._room = 0, 0

    def build(self, folding: Folding, most_stations: int) -> Chain:
        self._least, self._room, self._seen = folding.existentials, most_stations, set()
        return self._chain(self._top, folding.depth, 0)

    def _existentials(self, bound: VariableSet) -> int:
        return (bound & ~self._graph.universals).bit_count()

    def _leads_to_pinned(self, edge: EdgeId) -> bool:
        return edge in self._pinned or edge in self._path or self._graph.edges[edge].gate in self._above_pinned

    def _may_have_scoped_children(self, gate: GateId) -> bool:
        incoming = next(iter(self._graph.incoming[gate]))
        return bool(self._graph.below(incoming).bound) or gate in self._above_pinned or gate in self._on_path

    def _scoped_children(self, gate: GateId) -> list[EdgeId]:
        """Those with a quantifier or a pinned edge on or below them; the one that binds the most comes first."""
        if gate not in self._scoped:
            graph = self._graph
            bound: dict[EdgeId, VariableSet] = {}
            if gate and self._may_have_scoped_children(gate):
                for child in graph.gates[gate].children:
                    mask = graph.through(child).bound
                    if mask or self._leads_to_pinned(child):
                        bound[child] = mask
            self._scoped[gate] = sorted(bound, key=lambda c: (-self._existentials(bound[c]), -bound[c].bit_count()))
        return self._scoped[gate]

    def _group(self, children: tuple[EdgeId, ...]) -> Group:
        if children not in self._groups:
            self._groups[children] = group_of(self._graph, children)
        return self._groups[children]

    def _chain(self, top: EdgeId, depth: int, nesting: int) -> Chain:
        graph, spine = self._graph, [top]
        gate = graph.edges[top].gate
        while gate not in self._seen and self._scoped_children(gate):
            self._seen.add(gate)
            child = self._scoped_children(gate)[0]
            spine.append(child)
            gate = graph.edges[child].gate
        onward = dict(pairwise(spine))
        runs = list(self._runs(spine, onward))
        self._room -= len(runs)
        if self._room < 0:
            raise TooManyStationsError
        return Chain([self._station(run, onward, depth, nesting) for run in runs])

    def _runs(self, spine: list[EdgeId], onward: dict[EdgeId, EdgeId]) -> Iterator[list[EdgeId]]:
        """The innermost scope stands alone, and so does one that is pinned or has a large branch."""
        graph, run, count = self._graph, list[EdgeId](), 0
        for index, edge in enumerate(spine[:-1]):
            sides = [c for c in self._scoped_children(graph.edges[edge].gate) if c != onward[edge]]
            held = self._existentials(graph.edges[edge].bound | union(graph.through(c).bound for c in sides))
            alone = held >= self._least or edge in self._pinned or any(map(self._leads_to_pinned, sides))
            if spine[0] == self._top and index < self._unfolded:
                alone = True
            if run and (alone or count >= self._least):
                yield run
                run, count = [], 0
            if alone:
                yield [edge]
            else:
                run.append(edge)
                count += held
        if run:
            yield run
        yield [spine[-1]]

    def _station(self, run: list[EdgeId], onward: dict[EdgeId, EdgeId], depth: int, nesting: int) -> Station:
        graph, edge = self._graph, run[0]
        gate = graph.edges[edge].gate
        if len(run) > 1:
            sides: list[EdgeId] = []
            for each in run:
                sides += [child for child in graph.gates[graph.edges[each].gate].children if child != onward[each]]
            return Station(run, branches=[self._group(tuple(sides))] if sides else [], goes_on=True)
        if edge not in onward:
            opens = depth > 0 and self._is_worth_opening(edge)
            if not (opens or (edge == self._top and gate and graph.gates[gate].children)) or gate in self._seen:
                return Station(run, has_gate=False, branches=[self._group((edge,))])
            self._seen.add(gate)
        depth -= 1
        scoped = [child for child in self._scoped_children(gate) if child != onward.get(edge)]
        large = [c for c in scoped if self._existentials(graph.through(c).bound) >= self._least][:_MOST_BRANCHES]
        single = [c for c in scoped if c in large or self._leads_to_pinned(c)] if nesting < _DEEPEST_NESTING else []
        boxes = self._boxes(gate, {*single, onward.get(edge, -1)}, depth, nesting)
        branches = [*boxes, *(self._chain(child, depth + 1, nesting + 1) for child in single[::-1])]
        return Station(run, branches=branches, goes_on=edge in onward)

    def _is_worth_opening(self, edge: EdgeId) -> bool:
        graph, gate = self._graph, self._graph.edges[edge].gate
        return bool(gate) and graph.below(edge).support.bit_count() > _SMALL_CONE and not whole_pattern(graph, gate)

    def _boxes(self, gate: GateId, taken: set[EdgeId], depth: int, nesting: int) -> Iterator["Chain | Group"]:
        """The other children of `gate`: by groups where there is room, and else in one box."""
        graph = self._graph
        rest = tuple(child for child in graph.gates[gate].children if child not in taken)
        if depth < 0 and self._least and self._scoped_children(gate):
            if rest:
                yield self._group(rest)
            return
        if len(rest) <= _MOST_UNGROUPED:
            # A gate that is opened although it is one pattern shows its two terms.
            parts = rest if len(graph.gates[gate].children) == 2 else fold_patterns(graph, gate, rest)
            groups = [self._group(part.terms if isinstance(part, Pattern) else (part,)) for part in parts]
        else:
            groups = []
            for group in groups_of(graph, gate):
                left = tuple(child for child in group.children if child not in taken)
                if left:
                    groups.append(group if left == group.children else self._group(left))
        for group in groups:
            child, opens = group.children[0], depth > 0 and len(group.children) == 1 and not group.bound
            if opens and group.variables & ~graph.universals and self._is_worth_opening(child):
                yield self._chain(child, depth, nesting + 1)
            else:
                yield group

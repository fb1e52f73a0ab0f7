"""The tree of quantifier scopes, folded as far as a picture needs.

A chain follows, from each gate, the child that binds the most. Its stations are the scopes on
the way, and the other children hang from them: as chains again, or folded into boxes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from dqviz.drawing.gates.groups import Group, group_of, groups_of
from dqviz.drawing.gates.patterns import Pattern, fold_patterns, whole_pattern
from dqviz.drawing.gates.view import View
from dqviz.formula.bits import union
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, VariableSet

_MOST_BRANCHES = 12  # Scopes that hang singly from one gate.
_MOST_PINNED = 8
_UNFOLDED = 12
_DEEPEST_NESTING = 12
_SMALL_CONE = 4  # Variables. Its box says as much as its gates would.


@dataclass
class Station:
    edges: list[EdgeId]  # Several for a folded run of nested scopes, from the outside in.
    has_gate: bool = True  # Without, its quantifiers stand directly over one box.
    branches: list["Chain | Group"] = field(default_factory=list)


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
    while (count := found[-1].existentials) <= len(graph.binders):
        found.append(Folding(count + (count + 2) // 3, 0))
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

    def _scoped_children(self, gate: GateId) -> list[EdgeId]:
        """Those with a quantifier or a pinned edge on or below them; the one that binds the most comes first."""
        if gate not in self._scoped:
            graph = self._graph
            children = graph.gates[gate].children if gate else ()
            if children and not (
                graph.below(next(iter(graph.incoming[gate]))).bound
                or gate in self._above_pinned
                or gate in self._on_path
            ):
                children = ()
            bound = {c: mask for c in children if (mask := graph.through(c).bound) or self._leads_to_pinned(c)}
            self._scoped[gate] = sorted(bound, key=lambda c: (-self._existentials(bound[c]), -bound[c].bit_count()))
        return self._scoped[gate]

    def _group(self, children: tuple[EdgeId, ...]) -> Group:
        if children not in self._groups:
            self._groups[children] = group_of(self._graph, children)
        return self._groups[children]

    def _chain(self, top: EdgeId, depth: int, nesting: int) -> Chain:
        graph, spine = self._graph, [top]
        while (gate := graph.edges[spine[-1]].gate) not in self._seen and (scoped := self._scoped_children(gate)):
            self._seen.add(gate)
            spine.append(scoped[0])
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
            alone |= spine[0] == self._top and index < self._unfolded
            if run and (alone or count >= self._least):
                yield run
                run, count = [], 0
            if alone:
                yield [edge]
            else:
                run.append(edge)
                count += held
        yield from filter(None, (run, spine[-1:]))

    def _station(self, run: list[EdgeId], onward: dict[EdgeId, EdgeId], depth: int, nesting: int) -> Station:
        graph, edge = self._graph, run[0]
        gate = graph.edges[edge].gate
        if len(run) > 1:
            sides = (c for e in run for c in graph.gates[graph.edges[e].gate].children if c != onward[e])
            return Station(run, branches=[self._group(children)] if (children := tuple(sides)) else [])
        if edge not in onward:
            opens = depth > 0 and self._is_worth_opening(edge)
            if not (opens or (edge == self._top and gate and graph.gates[gate].children)) or gate in self._seen:
                return Station(run, False, [self._group((edge,))])
            self._seen.add(gate)
        depth -= 1
        scoped = [child for child in self._scoped_children(gate) if child != onward.get(edge)]
        large = [c for c in scoped if self._existentials(graph.through(c).bound) >= self._least][:_MOST_BRANCHES]
        single = [c for c in scoped if c in large or self._leads_to_pinned(c)] if nesting < _DEEPEST_NESTING else []
        boxes = self._boxes(gate, {*single, onward.get(edge, -1)}, depth, nesting)
        return Station(run, branches=[*boxes, *(self._chain(child, depth + 1, nesting + 1) for child in single[::-1])])

    def _is_worth_opening(self, edge: EdgeId) -> bool:
        graph, gate = self._graph, self._graph.edges[edge].gate
        return bool(gate) and graph.below(edge).support.bit_count() > _SMALL_CONE and not whole_pattern(graph, gate)

    def _boxes(self, gate: GateId, taken: set[EdgeId], depth: int, nesting: int) -> Iterator["Chain | Group"]:
        """The other children of `gate`: by groups where there is room, and else in one box."""
        graph = self._graph
        rest = tuple(child for child in graph.gates[gate].children if child not in taken)
        if depth < 0 and self._least and self._scoped_children(gate):
            yield from [self._group(rest)] if rest else []
            return
        if len(rest) <= 4:
            # A gate that is opened although it is one pattern shows its two terms.
            parts = rest if len(graph.gates[gate].children) == 2 else fold_patterns(graph, gate, rest)
            groups = [self._group(part.terms if isinstance(part, Pattern) else (part,)) for part in parts]
        else:
            groups = [
                group if taken.isdisjoint(group.children) else self._group(left)
                for group in groups_of(graph, gate)
                if (left := tuple(child for child in group.children if child not in taken))
            ]
        for group in groups:
            child, opens = group.children[0], depth > 0 and len(group.children) == 1 and not group.bound
            if opens and group.variables & ~graph.universals and self._is_worth_opening(child):
                yield self._chain(child, depth, nesting + 1)
            else:
                yield group

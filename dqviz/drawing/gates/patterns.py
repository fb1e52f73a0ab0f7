"""Finds XOR, equivalence and if-then-else among the children of a gate, so that each is drawn as one node.

Each is two neighbouring terms, (c ∧ t) ∨ (¬c ∧ e), or the dual of that. Negation normal form
has separate gates for c and ¬c, so they are recognized by hashing their structure. That is why
`Circuit.multiplexer`, for which ¬c is just the negated literal, does not serve here.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

from dqviz.drawing.gates.cones import Remembered, RememberedOfEdges
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Literal

XOR, EQUIVALENCE, ITE = "⊕", "↔", "ite"
_WIDEST_TERM = 32  # Factors. A guess: wider terms are slow to compare, and hardly ever patterns.
_FIRST_CONJUNCTION = 1 << 40  # Above every variable.


class Operand(NamedTuple):
    edge: EdgeId
    negated: bool  # In place of the edge's own negation.


@dataclass(frozen=True)
class Pattern:
    symbol: str
    terms: tuple[EdgeId, EdgeId]  # The two children that it stands for.
    operands: tuple[Operand, ...]  # For ITE: if, then, else.


class _Conjunctions:
    """Numbers conjunctions of literals, however they are nested. Equal numbers mean equivalent formulas."""

    def __init__(self) -> None:
        self._numbers: dict[frozenset[Literal], Literal] = {}
        self._members: dict[Literal, frozenset[Literal]] = {}

    def flat(self, literals: Iterable[Literal]) -> frozenset[Literal]:
        members = frozenset(literals)
        nested = self._members.keys() & members
        return (members - nested).union(*map(self._members.__getitem__, nested)) if nested else members

    def number(self, members: frozenset[Literal]) -> Literal:
        if len(members) == 1:
            return next(iter(members))
        number = self._numbers.setdefault(members, _FIRST_CONJUNCTION + len(self._numbers))
        if len(members) <= _WIDEST_TERM:
            self._members[number] = members
        return number


_CONJUNCTIONS: WeakKeyDictionary[QuantifierGraph, _Conjunctions] = WeakKeyDictionary()
_WHOLE_PATTERNS: Remembered[Pattern | None] = Remembered()
_MATCHES: RememberedOfEdges[Pattern | None] = RememberedOfEdges()
_LITERALS: Remembered[Literal] = Remembered()


def fold_patterns(
    graph: QuantifierGraph, gate: GateId, children: Sequence[EdgeId], kept: Collection[EdgeId] = ()
) -> list[EdgeId | Pattern]:
    """`children` of `gate`, with a pattern in place of its two terms unless one of them is `kept`."""
    if not graph.can_summarize():
        return list(children)
    if len(children) == 2 and not kept and tuple(children) == graph.gates[gate].children:
        pattern = whole_pattern(graph, gate)
        return [pattern] if pattern else list(children)
    finder, parts = _Finder(graph, gate), list[EdgeId | Pattern]()
    for child in children:
        last = parts[-1] if parts else None
        found = finder.match(last, child) if isinstance(last, int) and last not in kept and child not in kept else None
        # In a wide gate, any two clauses on one variable would pass for an if-then-else.
        if found and (found.symbol != ITE or len(children) == 2):
            parts[-1] = found
        else:
            parts.append(child)
    return parts


def whole_pattern(graph: QuantifierGraph, gate: GateId) -> Pattern | None:
    """The pattern that `gate` is, with nothing else."""
    children = graph.gates[gate].children
    if len(children) != 2 or not graph.can_summarize():
        return None
    known = _WHOLE_PATTERNS.of(graph)
    if gate not in known:
        known[gate] = _Finder(graph, gate).match(*children)
    return known[gate]


class _Finder:
    def __init__(self, graph: QuantifierGraph, gate: GateId) -> None:
        self._graph, self._dual = graph, graph.gates[gate].is_and
        self._conjunctions, self._literals = _CONJUNCTIONS.setdefault(graph, _Conjunctions()), _LITERALS.of(graph)

    def _literal(self, edge: EdgeId) -> Literal:
        _, gate, variable, negated, _ = self._graph.edges[edge]
        literal = self._literals.bottom_up(gate, self._derive) if gate else variable
        return -literal if negated else literal

    def _derive(self, gate: GateId) -> Literal:
        record = self._graph.gates[gate]
        operands = []
        for child in record.children:
            _, below, variable, negated, _ = self._graph.edges[child]
            literal = self._literals[below] if below else variable
            operands.append(-literal if negated == record.is_and else literal)
        conjunction = self._conjunctions.number(self._conjunctions.flat(operands))
        return conjunction if record.is_and else -conjunction

    def _factors(self, term: EdgeId) -> list[Operand]:
        """What `term` is the conjunction of; in the dual case, its negation. Nothing if it is no such thing."""
        graph = self._graph
        gate = graph.gates.get(graph.edges[term].gate)
        if gate is None or (gate.is_and != graph.edges[term].negated) == self._dual or graph.through(term).bound:
            return []
        if not 2 <= len(gate.children) <= _WIDEST_TERM:
            return []
        return [Operand(child, graph.edges[child].negated == gate.is_and) for child in gate.children]

    def _value(self, factor: Operand) -> Literal:
        literal = self._literal(factor.edge)
        return literal if factor.negated == self._graph.edges[factor.edge].negated else -literal

    def match(self, first: EdgeId, second: EdgeId) -> Pattern | None:
        if not (self._graph.edges[first].gate and self._graph.edges[second].gate):
            return None
        return _MATCHES.of(self._graph, (first, second), lambda: self._match(first, second))

    def _match(self, first: EdgeId, second: EdgeId) -> Pattern | None:
        left, right = self._factors(first), self._factors(second)
        if min(len(left), len(right)) > 2 and self._graph.below(first).support != self._graph.below(second).support:
            return None
        if not (left and right):
            return None
        for ours, theirs in ((left, right), (right, left)):
            for condition in ours:
                # One branch must be a single edge, so among many factors only a gate can be the condition.
                if len(ours) > 2 and not self._graph.edges[condition.edge].gate:
                    continue
                if found := self._split_on(condition, ours, theirs):
                    symbol, operands = found
                    return Pattern(symbol, (first, second), operands)
        return None

    def _split_on(
        self, condition: Operand, ours: list[Operand], theirs: list[Operand]
    ) -> tuple[str, tuple[Operand, ...]] | None:
        flat, number = self._conjunctions.flat, self._conjunctions.number
        opposite = flat([-self._value(condition)])
        then = [factor for factor in ours if factor != condition]
        otherwise = [factor for factor in theirs if not flat([self._value(factor)]) <= opposite]
        if not (otherwise and opposite <= flat(map(self._value, theirs))):
            return None
        plain_condition = Operand(condition.edge, negated=False)
        if number(flat(map(self._value, then))) == -number(flat(map(self._value, otherwise))):
            # The terms say condition ↔ then, which is condition ⊕ otherwise.
            for rest, symbol, opposite_symbol in ((then, EQUIVALENCE, XOR), (otherwise, XOR, EQUIVALENCE)):
                if len(rest) == 1:
                    # Both operands are drawn without negation. Each that is dropped turns ↔ into ⊕, or back.
                    negations = [condition.negated, rest[0].negated, self._dual].count(True)
                    operands = (plain_condition, Operand(rest[0].edge, negated=False))
                    return (opposite_symbol if negations % 2 else symbol), operands
        if len(then) == len(otherwise) == 1:
            branches = [Operand(edge, negated != self._dual) for edge, negated in (*then, *otherwise)]
            if condition.negated:
                branches.reverse()
            return ITE, (plain_condition, *branches)
        return None

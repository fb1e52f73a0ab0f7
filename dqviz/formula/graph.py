"""The quantifier graph: a DAG of ∧ and ∨ gates with quantifiers on its edges.

The graph stands for its unfolding. As in the paper's implementation, a distributed
variable is not renamed: an occurrence belongs to the binder on the path above it, and
binders on different edges are "virtually different" variables. Two invariants hold on
every path: a variable is bound at most once, and the dependency set of a binder holds
only universals that are bound above it or on its own edge.

Gates, edges and binders are immutable records in three tables. Every write is an `Edit`
that can be undone, which is all that stepping back needs.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol, TypeAlias

from dqviz.formula.bits import has, including, mask_of, members, only, union, without
from dqviz.formula.prenex import Origin
from dqviz.formula.types import EdgeId, GateId, Variable, VariableSet
from dqviz.formula.walks import children_first, reachable

ROOT = 0  # The edge into the topmost gate.
_MOST_SUMMARY_BITS = 4_000_000_000  # 500 MB for each of the three sets of the summaries, at worst.

# How a macrogate's children were nested before it was built. Only drawn, never reasoned with.
Shape: TypeAlias = "tuple[int | Shape, ...]"


class Gate(NamedTuple):
    """With no children, a conjunction is the constant true and a disjunction false."""

    is_and: bool
    children: tuple[EdgeId, ...]
    origin: Origin = Origin()
    shape: Shape = ()


class Edge(NamedTuple):
    """Leads from gate `source` to `gate`, or to the terminal `variable` if `gate` is 0."""

    source: GateId
    gate: GateId
    variable: Variable = 0
    negated: bool = False
    bound: VariableSet = 0


class Binder(NamedTuple):
    dependencies: VariableSet = 0
    copy: int = 0  # How many primes the variable is shown with.


class Summary(NamedTuple):
    support: VariableSet  # Variables that occur free.
    needed: VariableSet  # Free universals in the dependency sets of the existentials bound inside.
    bound: VariableSet  # Variables bound inside.


class Edit(NamedTuple):
    table: str
    key: Any
    old: Any
    new: Any


class GateTest(Protocol):
    """A set of gates, or anything else that answers `in` for a gate."""

    def __contains__(self, gate: GateId, /) -> bool: ...


class QuantifierGraph:
    def __init__(self, names: Iterable[str], universals: VariableSet) -> None:
        self.names = list(names)
        self.universals = universals
        self.frozen: VariableSet = 0  # As in a prefix. They are free variables here.
        self.gates: dict[GateId, Gate] = {}
        self.edges: dict[EdgeId, Edge] = {}
        self.binders: dict[tuple[EdgeId, Variable], Binder] = {}
        # The last number given out: for "gate", "edge", "variable", and the copies of each variable.
        self.counters: dict[str | int, int] = {"variable": len(self.names) - 1}
        self.incoming: dict[GateId, dict[EdgeId, None]] = {}
        self.binding_edges: dict[Variable, dict[EdgeId, None]] = {}
        self.summaries: dict[GateId, Summary] = {}  # Those that are known. A change below a gate drops its own.
        self._log: list[Edit] | None = None

    # Reading

    def is_universal(self, variable: Variable) -> bool:
        return has(self.universals, variable)

    def parents(self, gate: GateId) -> list[EdgeId]:
        """The edges into `gate`, in an order that does not depend on past edits."""
        return sorted(self.incoming.get(gate, ()))

    def constant(self, edge: EdgeId) -> bool | None:
        gate = self.gates.get(self.edges[edge].gate)
        if gate is None or gate.children:
            return None
        return gate.is_and != self.edges[edge].negated

    def dependencies(self, variable: Variable) -> VariableSet:
        """All that any copy of an existential depends on; nothing for a free variable."""
        edges = self.binding_edges.get(variable, ())
        return union(self.binders[edge, variable].dependencies for edge in edges)

    def needed_on(self, edge: EdgeId) -> VariableSet:
        """The union of the dependency sets on `edge`."""
        existentials = members(self.edges[edge].bound & ~self.universals)
        return union(self.binders[edge, y].dependencies for y in existentials)

    def below(self, edge: EdgeId) -> Summary:
        """The subformula under the quantifiers of `edge`."""
        record = self.edges[edge]
        if not record.gate:
            return Summary(only(record.variable), 0, 0)
        return self.summaries.get(record.gate) or self._summarize(record.gate)

    def summary(self, gate: GateId) -> Summary:
        return self.summaries.get(gate) or self._summarize(gate)

    def through(self, edge: EdgeId) -> Summary:
        """The subformula including the quantifiers of `edge`."""
        inner = self.below(edge)
        bound = self.edges[edge].bound
        if not bound:
            return inner
        needed = inner.needed | self.needed_on(edge)
        return Summary(inner.support & ~bound, needed & ~bound, inner.bound | bound)

    def _summarize(self, top: GateId) -> Summary:
        edges, summaries = self.edges, self.summaries
        for gate in self.bottom_up(top, skip=summaries):
            support = needed = bound = 0
            for child in self.gates[gate].children:
                _, below, variable, _, quantified = edges[child]
                if below or quantified:
                    summary = self.through(child) if quantified else summaries[below]
                    support |= summary.support
                    needed |= summary.needed
                    bound |= summary.bound
                else:
                    support |= 1 << variable
            summaries[gate] = Summary(support, needed, bound)
        return summaries[top]

    def bottom_up(self, top: GateId | None = None, skip: GateTest = ()) -> list[GateId]:
        """The gates at and below `top` (default: the root), children first, without those in `skip`."""
        start = self.edges[ROOT].gate if top is None else top
        if not start or start in skip:
            return []
        gates, edges = self.gates, self.edges

        def gates_below(gate: GateId) -> list[GateId]:
            return [below for child in gates[gate].children if (below := edges[child].gate) and below not in skip]

        return children_first([start], gates_below)

    def ancestors(self, gate: GateId) -> set[GateId]:
        """`gate` and the gates above it."""
        return reachable([gate], lambda below: [self.edges[edge].source for edge in self.incoming.get(below, ())]) - {0}

    def free_variables(self) -> list[Variable]:
        occurring = {edge.variable for edge in self.edges.values() if not edge.gate}
        return sorted(v for v in occurring if not self.binding_edges.get(v))

    def can_summarize(self) -> bool:
        """Whether a set of variables for every gate fits in reasonable memory."""
        return len(self.gates) * len(self.names) <= _MOST_SUMMARY_BITS

    def is_prenex(self) -> bool:
        return all(edge == ROOT for edge, _ in self.binders)

    def snapshot(self) -> "QuantifierGraph":
        other = QuantifierGraph(self.names, self.universals)
        other.frozen = self.frozen
        other.gates, other.edges = dict(self.gates), dict(self.edges)
        other.binders, other.counters = dict(self.binders), dict(self.counters)
        other.incoming = {gate: dict(edges) for gate, edges in self.incoming.items()}
        other.binding_edges = {variable: dict(edges) for variable, edges in self.binding_edges.items()}
        return other

    # Writing

    def next_number(self, counter: str | int) -> int:
        number = self.counters.get(counter, 0) + 1
        self.write("counters", counter, number)
        return number

    def add_variable(self, name: str, *, universal: bool) -> Variable:
        variable = self.next_number("variable")
        self.write("variables", variable, (name, universal))
        return variable

    def add_edge(self, record: Edge) -> EdgeId:
        edge = self.next_number("edge")
        self.write("edges", edge, record)
        return edge

    def add_gate(self, *, is_and: bool, targets: Iterable[Edge], origin: Origin = Origin()) -> GateId:
        """A new gate with a new edge for each of `targets`, whose sources are ignored."""
        gate = self.next_number("gate")
        first = last = self.counters.get("edge", 0)
        for _, below, variable, negated, _ in targets:
            last += 1
            record = Edge(gate, below, variable, negated)
            if self._log is not None:
                self.write("edges", last, record)
                continue
            self.edges[last] = record  # What `write` comes to for a new edge. A large graph is built of these.
            if below:
                self.incoming.setdefault(below, {})[last] = None
        self.write("counters", "edge", last)
        self.write("gates", gate, Gate(is_and, tuple(range(first + 1, last + 1)), origin))
        return gate

    def bind(self, edge: EdgeId, variable: Variable, binder: Binder) -> None:
        source, gate, terminal, negated, bound = self.edges[edge]
        self.write("edges", edge, Edge(source, gate, terminal, negated, including(bound, variable)))
        self.write("binders", (edge, variable), binder)

    def bind_all(self, edge: EdgeId, binders: dict[Variable, Binder], mask: VariableSet) -> None:
        """Bind many variables with one write of the edge; `mask` is the set of them."""
        record = self.edges[edge]
        self.write("edges", edge, record._replace(bound=record.bound | mask))
        for variable, binder in binders.items():
            self.write("binders", (edge, variable), binder)

    def unbind(self, edge: EdgeId, variable: Variable) -> Binder:
        binder = self.binders[edge, variable]
        source, gate, terminal, negated, bound = self.edges[edge]
        self.write("edges", edge, Edge(source, gate, terminal, negated, without(bound, variable)))
        self.write("binders", (edge, variable), None)
        return binder

    def set_prefix(self, binders: dict[Variable, Binder]) -> None:
        """Make `binders` on the root edge the only quantifiers, writing no more than what differs."""
        for edge in sorted({edge for edge, _ in self.binders} | {ROOT}):
            old, new = self.binders_on(edge), binders if edge == ROOT else {}
            self.write("edges", edge, self.edges[edge]._replace(bound=mask_of(new)))
            for variable in sorted(old.keys() | new.keys()):
                if old.get(variable) != new.get(variable):
                    self.write("binders", (edge, variable), new.get(variable))

    def binders_on(self, edge: EdgeId) -> dict[Variable, Binder]:
        return {v: self.binders[edge, v] for v in members(self.edges[edge].bound)}

    def retarget(self, edge: EdgeId, target: Edge) -> None:
        """Point `edge` where `target` points, and delete what that leaves unreachable."""
        old = self.edges[edge]
        self.write("edges", edge, Edge(old.source, target.gate, target.variable, target.negated, old.bound))
        self.collect([old.gate])

    def remove_edge(self, edge: EdgeId) -> GateId:
        """Delete `edge` with its quantifiers and return the gate it led to."""
        record = self.edges[edge]
        for variable in members(record.bound):
            self.write("binders", (edge, variable), None)
        self.write("edges", edge, None)
        return record.gate

    def collect(self, suspects: Iterable[int]) -> None:
        """Delete those of the gates `suspects` that have no parent, and their orphans."""
        stack = list(suspects)
        while stack:
            gate = stack.pop()
            if gate in self.gates and not self.incoming.get(gate):
                stack.extend(self.remove_edge(child) for child in self.gates[gate].children)
                self.write("gates", gate, None)

    @contextmanager
    def recording(self) -> Iterator[list[Edit]]:
        log: list[Edit] = []
        self._log = log
        try:
            yield log
        finally:
            self._log = None

    def undo(self, edits: Iterable[Edit]) -> None:
        for table, key, old, _ in reversed(tuple(edits)):
            self.write(table, key, old)

    def redo(self, edits: Iterable[Edit]) -> None:
        for table, key, _, new in edits:
            self.write(table, key, new)

    def write(self, table: str, key: Any, new: Any) -> None:
        """Set one record, or delete it if `new` is None, and keep the indexes in step."""
        if table == "variables":
            old = None
            self._write_variable(key, new)
        else:
            records = getattr(self, table)
            old = records.get(key)
            if new is None:
                del records[key]
            else:
                records[key] = new
            if table == "edges":
                self._index_edge(key, old, new)
            elif table == "binders":
                self._index_binder(key, new)
            elif table == "gates":
                self._invalidate(key)
        if self._log is not None:
            self._log.append(Edit(table, key, old, new))

    def _write_variable(self, variable: Variable, new: tuple[str, bool] | None) -> None:
        # The name outlives an undo, so that later steps can still be described.
        if new is not None:
            name, universal = new
            self.names[variable : variable + 1] = [name]  # Appends, unless this is a redo.
            self.universals = including(self.universals, variable) if universal else without(self.universals, variable)

    def _index_edge(self, edge: EdgeId, old: Edge | None, new: Edge | None) -> None:
        if old and old.gate and not (new and new.gate == old.gate):
            del self.incoming[old.gate][edge]
            if not self.incoming[old.gate]:
                del self.incoming[old.gate]
        if new and new.gate:
            self.incoming.setdefault(new.gate, {})[edge] = None
        if old and old.source in self.summaries:
            self._invalidate(old.source)

    def _index_binder(self, key: tuple[int, int], new: Binder | None) -> None:
        edge, variable = key
        if new is None:
            del self.binding_edges[variable][edge]
        else:
            self.binding_edges.setdefault(variable, {})[edge] = None
        if edge in self.edges and self.edges[edge].source in self.summaries:
            self._invalidate(self.edges[edge].source)

    def _invalidate(self, gate: GateId) -> None:
        # A gate is summarized only while all below it are, so the walk may stop early.
        stack = [gate]
        while stack:
            gate = stack.pop()
            if self.summaries.pop(gate, None) is not None:
                stack.extend(self.edges[edge].source for edge in self.incoming.get(gate, ()))

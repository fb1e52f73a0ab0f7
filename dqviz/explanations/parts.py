"""A formula as a list of clauses or conjuncts, and the variants of it that an explanation asks about."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from dqviz.explanations.findings import Pair
from dqviz.export import formula_text
from dqviz.formula.bits import only
from dqviz.formula.circuit import Circuit
from dqviz.formula.convert import Formula
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Origin, Prenex
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.formula.unfolding import unfold
from dqviz.preprocess.gates import gates_as_written

Dependency = tuple[Variable, Variable]  # An existential and a universal.


class Parts:
    def __init__(self, formula: Formula) -> None:
        self.formula: Cnf | Prenex
        self.literals: Sequence[Literal]  # Of `circuit`, one for each part.
        self.lines: list[tuple[int, ...]]
        if isinstance(formula, QuantifierGraph):
            self.formula, self.literals, enclosing = unfold(formula)
            self.circuit = self.formula.circuit
            # Names equal to the graph's are replaced by the graph's own objects, which may carry a label.
            labelled = {name: name for name in formula.names}
            self.formula.prefix.names[:] = (labelled.get(name, name) for name in self.formula.prefix.names)
            self.lines = _lines_of_conjuncts(formula)
        else:
            self.formula, enclosing = formula, dict.fromkeys(formula.prefix.dependencies, formula.prefix.universals)
            if isinstance(formula, Cnf):
                self.circuit = Circuit()
                self.literals = list(map(self.circuit.disjoin, formula.clauses))
                self.lines = [(line,) for line in formula.lines] if formula.lines else [() for _ in self.literals]
            else:
                self.circuit, self.literals = formula.circuit, formula.written_conjuncts or (formula.root,)
                self.lines = [formula.origins.get(abs(literal), Origin()).lines for literal in self.literals]
        self.prefix: Prefix = self.formula.prefix
        self.possible: dict[Variable, VariableSet] = enclosing  # What each existential could depend on.

    def with_gates(self) -> tuple[Prenex, dict[Variable, Literal]]:
        """The formula as a circuit, and the gate of that circuit for each existential that a CNF defines."""
        if not isinstance(self.formula, Cnf):
            return self.formula, {}
        extracted = gates_as_written(self.formula)
        return extracted.formula, extracted.literal_of

    def only(self, indexes: Iterable[int]) -> Cnf | Prenex:
        if isinstance(self.formula, Cnf):
            return Cnf(self.prefix, [self.formula.clauses[index] for index in sorted(indexes)])
        return Prenex(self.prefix, self.circuit, self.circuit.conjoin(self.literals[i] for i in sorted(indexes)))

    def toggled(self, changes: Iterable[Dependency]) -> Cnf | Prenex:
        """With each of `changes` added if it is absent, and dropped if it is present."""
        prefix = self.prefix.copy()
        for y, x in changes:
            prefix.dependencies[y] ^= only(x)
        return replace(self.formula, prefix=prefix)

    def named(self, dependencies: Iterable[Dependency]) -> tuple[Pair, ...]:
        return tuple((self.prefix.names[y], self.prefix.names[x]) for y, x in sorted(dependencies))


def _lines_of_conjuncts(graph: QuantifierGraph) -> list[tuple[int, ...]]:
    """A conjunct that is a literal has no lines of its own, and takes the root's."""
    root = graph.gates.get(graph.edges[ROOT].gate)
    edges = root.children if root and root.is_and else (ROOT,)
    gates = (graph.gates.get(graph.edges[edge].gate) or root for edge in edges)
    return [gate.origin.lines if gate else () for gate in gates]


def core_text(formula: Formula, positions: Iterable[int]) -> tuple[str, str]:
    """The core as a file: its extension and its text."""
    return _as_file(Parts(formula).only(position - 1 for position in positions))


def toggled_text(formula: Formula, pairs: Iterable[Pair]) -> tuple[str, str]:
    """The formula with missing dependencies added or unneeded ones dropped, as a file."""
    parts = Parts(formula)
    number = {name: variable for variable, name in enumerate(parts.prefix.names)}
    return _as_file(parts.toggled((number[y], number[x]) for y, x in pairs))


def _as_file(formula: Cnf | Prenex) -> tuple[str, str]:
    extension = "dqdimacs" if isinstance(formula, Cnf) else "dqbf"
    return extension, formula_text(formula, extension)

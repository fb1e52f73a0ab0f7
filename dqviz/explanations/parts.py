"""A formula as a list of clauses or conjuncts, and the variants of it that an explanation asks about."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, groupby
from operator import itemgetter

from dqviz.explanations.findings import Pair
from dqviz.export import formula_text
from dqviz.formula.bits import members, only, union
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.convert import Formula
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Origin, Prenex
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.formula.unfolding import unfold
from dqviz.formula.walks import reachable
from dqviz.preprocess.gate_patterns import Definition
from dqviz.preprocess.gates import Extracted, gates_as_written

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

    @cached_property
    def _extracted(self) -> Extracted | None:
        return gates_as_written(self.formula) if isinstance(self.formula, Cnf) else None

    @property
    def gates(self) -> dict[Variable, Literal]:
        """For each existential that a CNF defines, its gate in the circuit of `folded`."""
        return self._extracted.literal_of if self._extracted else {}

    @property
    def definitions(self) -> list[Definition]:
        """Of the `gates`, inputs first."""
        return self._extracted.definitions if self._extracted else []

    @cached_property
    def folded(self) -> "Parts":
        """With the gates of a CNF put in, and nested conjunctions opened. Its parts are the constraints."""
        if isinstance(self.formula, Cnf):
            assert self._extracted
            formula = self._extracted.formula
            defining = {index for definition in self.definitions for index in definition.clauses}
            indexes = [index for index in range(len(self.literals)) if index not in defining]
            roots = formula.circuit.transfer(self.circuit, [self.literals[i] for i in indexes], dict(self.gates))
            written = zip(roots, (self.lines[index] for index in indexes), strict=True)
        else:
            formula, written = self.formula, zip(self.literals, self.lines, strict=True)
        lines_of: dict[Literal, tuple[int, ...]] = {}
        for root, lines in written:
            for literal in _opened(formula.circuit, root):
                own = formula.origins.get(abs(literal), Origin()).lines
                lines_of.setdefault(literal, own if own and literal != root else lines)
        folded = Parts(replace(formula, written_conjuncts=tuple(lines_of)))
        folded.lines = list(lines_of.values()) or [()]
        folded.possible = {y: mask for y, mask in self.possible.items() if y not in self.gates}
        return folded

    def lines_of_gates(self) -> dict[str, int]:
        """By the file's name for each gate, the first line that defines it."""
        if isinstance(self.formula, Prenex):
            return {name: lines[0] for name, lines in self.formula.origins.values() if name and lines}
        return {
            self.prefix.names[abs(each.output)]: self.formula.line_of(min(each.clauses)) for each in self.definitions
        }

    def for_gates(self, prefix: Prefix) -> dict[Variable, VariableSet]:
        """What each gate's inputs can vary with, if the other existentials see what `prefix` says."""
        reach: dict[Variable, VariableSet] = {}
        for definition in self.definitions:
            inputs = map(abs, chain(definition.inputs, *definition.conjuncts))
            reach[abs(definition.output)] = union(reach[x] if x in reach else prefix.reach(x) for x in inputs)
        return reach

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

    def numbered(self, pairs: Iterable[Pair]) -> set[Dependency]:
        number = {name: variable for variable, name in enumerate(self.prefix.names)}
        return {(number[y], number[x]) for y, x in pairs}


def pairs_in(dependencies: Mapping[Variable, VariableSet]) -> set[Dependency]:
    return {(y, x) for y, mask in dependencies.items() for x in members(mask)}


def by_existential(dependencies: Iterable[Dependency]) -> list[list[Dependency]]:
    return [list(group) for _, group in groupby(dependencies, key=itemgetter(0))]


def _opened(circuit: Circuit, root: Literal) -> list[Literal]:
    """The conjuncts of `root`. An equivalence or a choice stays whole."""

    def is_conjunction(literal: Literal) -> bool:
        return literal >= TRUE and not circuit.multiplexer(literal)

    found = reachable([root], lambda literal: circuit.inputs[literal] if is_conjunction(literal) else ())
    return sorted((literal for literal in found if not is_conjunction(literal)), key=abs)


def _lines_of_conjuncts(graph: QuantifierGraph) -> list[tuple[int, ...]]:
    """A conjunct that is a literal has no lines of its own, and takes the root's."""
    root = graph.gates.get(graph.edges[ROOT].gate)
    edges = root.children if root and root.is_and else (ROOT,)
    gates = (graph.gates.get(graph.edges[edge].gate) or root for edge in edges)
    return [gate.origin.lines if gate else () for gate in gates]


def core_text(formula: Formula, positions: Iterable[int]) -> tuple[str, str]:
    """The core as a file: its extension and its text."""
    core = Parts(formula).only(position - 1 for position in positions)
    extension = "dqdimacs" if isinstance(core, Cnf) else "dqbf"
    return extension, formula_text(core, extension)

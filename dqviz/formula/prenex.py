"""Closed prenex formulas, with a matrix in CNF or as a circuit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from dqviz.formula.bits import mask_of, members, union
from dqviz.formula.circuit import FALSE, TRUE, Circuit, is_gate
from dqviz.formula.prefix import Prefix
from dqviz.formula.types import Literal, Variable
from dqviz.formula.walks import reachable

Clause = tuple[Literal, ...]


def has_repeated_variable(clause: Clause) -> bool:
    return len(set(map(abs, clause))) < len(clause)


class Origin(NamedTuple):
    """What the input file called a gate, and the lines that defined it."""

    name: str = ""
    lines: tuple[int, ...] = ()


@dataclass
class Cnf:
    prefix: Prefix
    clauses: list[Clause]
    lines: Sequence[int] = ()  # Each clause's line in the file, where there is a file.
    # Known to have no clause with a repeated variable, which saves looking. A changed copy does not inherit it.
    normalized: bool = field(default=False, init=False, compare=False)

    def line_of(self, index: int) -> int:
        return self.lines[index] if self.lines else 0

    def lines_of(self, indexes: Iterable[int]) -> tuple[int, ...]:
        """Ascending, and each once. A clause that a technique made up has none."""
        lines = set(map(self.lines.__getitem__, indexes)) if self.lines else set()
        lines.discard(0)
        return tuple(sorted(lines))


@dataclass
class Prenex:
    prefix: Prefix
    circuit: Circuit
    root: Literal
    origins: dict[int, Origin] = field(default_factory=dict)
    written_conjuncts: tuple[Literal, ...] = ()  # Of a conjunction at the root of a file, before any was folded away.

    def without_unused_existentials(self) -> "Prenex":
        return self._with_existentials_of(self.circuit.nodes([self.root]))

    def _with_existentials_of(self, used: set[int]) -> "Prenex":
        kept = {y: mask for y, mask in self.prefix.dependencies.items() if y in used}
        prefix = replace(self.prefix, dependencies=kept)
        return Prenex(prefix, self.circuit, self.root, self.origins)

    def without_unused_variables(self) -> "Prenex":
        """An absent universal also leaves the dependency sets (rule `equiv:indep`)."""
        used = self.circuit.nodes([self.root])
        trimmed = self._with_existentials_of(used)
        prefix = trimmed.prefix
        prefix.universals = mask_of(x for x in members(prefix.universals) if x in used)
        prefix.dependencies = {y: mask & prefix.universals for y, mask in prefix.dependencies.items()}
        return trimmed


def note_new_gates(origins: dict[int, Origin], circuit: Circuit, top: int, origin: Origin) -> None:
    """Give `origin` to the gates made since the last call. Only `top` gets the name; an XOR has helper gates."""
    for gate in range(TRUE + len(origins) + 1, TRUE + len(circuit.inputs)):
        origins[gate] = origin if gate == abs(top) else Origin("", origin.lines)


def as_circuit(cnf: Cnf) -> Prenex:
    """The conjunction of the clauses, with no gates recovered."""
    circuit = Circuit()
    gates = [circuit.disjoin(clause) for clause in cnf.clauses]
    origins = {abs(gate): Origin("", (line,)) for gate, line in zip(gates, cnf.lines, strict=False)}
    return Prenex(cnf.prefix, circuit, circuit.conjoin(gates), origins)


def written_gates(circuit: Circuit, roots: Iterable[Literal]) -> dict[Literal, tuple[Literal, ...]]:
    """The gates below `roots` with their operands, inputs first. A multiplexer is one gate, as `Circuit` reads it."""
    nodes = reachable(map(abs, roots), lambda node: map(abs, circuit.operands(node)))
    return {node: circuit.operands(node) for node in sorted(nodes) if is_gate(node)}


def as_cnf(formula: Prenex) -> Cnf:
    """Tseitin's encoding. A gate's variable has no name, and depends on all that its inputs can vary with."""
    circuit = formula.circuit
    prefix = formula.prefix.copy()
    if formula.root == FALSE:
        return Cnf(prefix, [()])
    constraints: list[Sequence[Literal]] = []
    for conjunct in circuit.conjuncts(formula.root):
        if choice := circuit.multiplexer(-conjunct):
            condition, then, otherwise = choice
            constraints += [(-condition, then), (condition, otherwise)]
        else:
            constraints.append(circuit.signed_inputs(conjunct) if is_gate(conjunct) else [conjunct])
    variable_of: dict[Literal, Variable] = {}

    def encode(literals: Sequence[Literal]) -> Clause:
        return tuple(variable_of.get(x, x) if x > 0 else -variable_of.get(-x, -x) for x in literals)

    clauses: list[Clause] = []
    for gate, operands in written_gates(circuit, (x for constraint in constraints for x in constraint)).items():
        inputs = encode(operands)
        output = variable_of[gate] = prefix.add_existential("", union(prefix.reach(abs(x)) for x in inputs))
        if circuit.multiplexer(gate):
            for guard, case in ((-inputs[0], inputs[1]), (inputs[0], inputs[2])):
                clauses += [(guard, -case, -output), (guard, case, output)]
        else:
            clauses.extend((-output, literal) for literal in inputs)
            clauses.append((output, *(-literal for literal in inputs)))
    clauses.extend(encode(constraint) for constraint in constraints)
    return Cnf(prefix, clauses)

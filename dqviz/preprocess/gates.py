"""Gate extraction: turns a CNF back into the circuit that it encodes.

A pattern is a definition only if its output sees all its inputs. Definitions are accepted
bottom-up, each once its inputs are settled, so they form no cycle. When none is ready,
one more existential is settled as an input of the circuit.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from dqviz.formula.bits import members, union
from dqviz.formula.circuit import Circuit
from dqviz.formula.prenex import Cnf, Origin, Prenex, has_repeated_variable, note_new_gates
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Literal, Variable
from dqviz.options import Options
from dqviz.preprocess.gate_patterns import Definition, find_patterns
from dqviz.preprocess.implicit_gates import one_sided, semantic


@dataclass
class Extracted:
    formula: Prenex
    reconstruction: Reconstruction
    counts: Counter[str]
    definitions: list[Definition]
    literal_of: dict[Variable, Literal]  # The gate that has taken each defined variable's place.


def gates_as_written(cnf: Cnf) -> Extracted:
    """Only the gates that the clauses spell out in full, so that every solution of `cnf` obeys them."""
    return extract_gates(cnf, Options(preprocess=False))


def extract_gates(cnf: Cnf, options: Options) -> Extracted:
    circuit, prefix = Circuit(), cnf.prefix.copy()
    literal_of: dict[int, int] = {}
    origins: dict[int, Origin] = {}
    counts: Counter[str] = Counter()
    replaced: set[int] = set()

    def image(literals: Sequence[Literal]) -> list[int]:
        return [literal_of.get(x, x) if x > 0 else -literal_of.get(-x, -x) for x in literals]

    def note_origin(literal: Literal, name: str, indexes: Sequence[int]) -> None:
        if len(origins) < len(circuit.inputs) - 1:  # Else it made no new gate.
            note_new_gates(origins, circuit, literal, Origin(name, cnf.lines_of(indexes)))

    definitions = find_definitions(cnf, options)
    for definition in definitions:
        if definition.kind == "xor":
            condition, _, otherwise = image(definition.inputs)
            literal = circuit.xor(condition, otherwise)
        elif definition.kind == "ite":
            literal = circuit.ite(*image(definition.inputs))
        elif definition.conjuncts:
            literal = circuit.conjoin([circuit.disjoin(image(clause)) for clause in definition.conjuncts])
        else:
            literal = circuit.conjoin(image(definition.inputs))
        output = abs(definition.output)
        literal_of[output] = literal if definition.output > 0 else -literal
        del prefix.dependencies[output]
        note_origin(literal, prefix.names[output], definition.clauses)
        replaced.update(definition.clauses)
        counts[f"{definition.kind} gates"] += 1
    constraints = []
    for index, clause in enumerate(cnf.clauses):
        if index not in replaced:
            constraints.append(circuit.disjoin(image(clause)))
            note_origin(constraints[-1], "", (index,))
    formula = Prenex(prefix, circuit, circuit.conjoin(constraints), origins)
    return Extracted(formula, Reconstruction([(circuit, literal_of)]), counts, definitions, literal_of)


def find_definitions(cnf: Cnf, options: Options) -> list[Definition]:
    """Definitions for distinct existentials, each after those of its inputs."""
    return _Search(cnf, options).run()


class _Search:
    def __init__(self, cnf: Cnf, options: Options) -> None:
        self._prefix = cnf.prefix
        self._clauses = cnf.clauses
        if not cnf.normalized:  # A tautology defines nothing, and would confuse the patterns.
            self._clauses = [() if has_repeated_variable(clause) else clause for clause in cnf.clauses]
        self._everything = union(set(cnf.prefix.dependencies.values())) | cnf.prefix.universals
        self._one_sided = options.preprocess and options.one_sided_gates
        self._semantic = options.preprocess and options.semantic_gates
        self._settled: set[int] = set()
        self._accepted: list[Definition] = []
        self._ready: deque[Definition] = deque()
        self._ready_one_sided: deque[int] = deque()
        self._patterns = [
            pattern for pattern in find_patterns(self._clauses) if self._may_define(abs(pattern.output), pattern.inputs)
        ]
        # A variable that is an input twice, as in an XOR, is counted and settled twice.
        self._unsettled_inputs = [len(pattern.inputs) for pattern in self._patterns]
        patterns_using: defaultdict[int, list[int]] = defaultdict(list)
        for number, pattern in enumerate(self._patterns):
            for literal in pattern.inputs:
                patterns_using[abs(literal)].append(number)
        self._patterns_using = patterns_using
        self._patterned = {abs(pattern.output) for pattern in self._patterns}
        self._index_clauses()

    def _may_define(self, output: Variable, inputs: Sequence[Literal]) -> bool:
        prefix = self._prefix
        if not prefix.is_removable(output):
            return False
        return prefix.dependencies[output] == self._everything or all(prefix.sees(output, abs(x)) for x in inputs)

    def _index_clauses(self) -> None:
        """Prepare to tell when a clause of a variable without a pattern has no other open variable."""
        self._occurrences: Counter[int] = Counter()
        self._closed: defaultdict[int, list[int]] = defaultdict(list)
        self._open_count: dict[int, int] = {}
        self._clauses_of: defaultdict[int, list[int]] = defaultdict(list)
        if not (self._one_sided or self._semantic):
            return
        plain = {sign * y for y in self._prefix.dependencies if y not in self._patterned for sign in (1, -1)}
        watched = {index: clause for index, clause in enumerate(self._clauses) if not plain.isdisjoint(clause)}
        self._occurrences.update(chain.from_iterable(watched.values()))
        self._open_count = {index: len(clause) for index, clause in watched.items()}
        clauses_of = self._clauses_of
        for index, clause in watched.items():
            for literal in clause:
                clauses_of[abs(literal)].append(index)
        for index, count in self._open_count.items():
            if count == 1:
                self._close(index)

    def run(self) -> list[Definition]:
        for x in members(self._prefix.universals):
            self._settle(x)
        dependencies = self._prefix.dependencies
        for y in sorted(dependencies, key=lambda y: (y in self._patterned, dependencies[y].bit_count(), y)):
            self._accept_ready()
            if y not in self._settled:
                self._try_semantic(y)
                self._settle(y)
        return self._accepted

    def _try_semantic(self, y: Variable) -> None:
        positive, negative = self._closed.get(y), self._closed.get(-y)
        if self._semantic and positive and negative:
            definition = semantic(self._clauses, y, positive, negative)
            if definition:
                self._accepted.append(definition)

    def _accept_ready(self) -> None:
        while self._ready or self._ready_one_sided:
            if self._ready:
                definition = self._ready.popleft()
            else:
                literal = self._ready_one_sided.popleft()
                definition = one_sided(self._clauses, literal, self._closed[literal])
            if abs(definition.output) not in self._settled:
                self._accepted.append(definition)
                self._settle(abs(definition.output))

    def _settle(self, variable: Variable) -> None:
        self._settled.add(variable)
        unsettled_inputs, open_count = self._unsettled_inputs, self._open_count
        for number in self._patterns_using.pop(variable, ()):
            unsettled_inputs[number] -= 1
            if not unsettled_inputs[number]:
                self._ready.append(self._patterns[number])
        for index in self._clauses_of.pop(variable, ()):
            open_count[index] -= 1
            if open_count[index] == 1:
                self._close(index)

    def _close(self, index: int) -> None:
        clause = self._clauses[index]
        for literal in clause:
            if abs(literal) not in self._settled:
                break
        if abs(literal) not in self._patterned and self._may_define(abs(literal), clause):
            self._closed[literal].append(index)
            if self._one_sided and len(self._closed[literal]) == self._occurrences[literal]:
                self._ready_one_sided.append(literal)

"""Turns Tseitin's clauses back into the circuit that was encoded, from its outputs down.

The solver's gate extraction works upward and may take any input of an XOR or an inverter for
its output. That is as good for solving, but here it would call a black box a gate. Going down,
a variable is a gate once the clauses that are left of it define it and say nothing else.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from dqviz.engines.twins import signed
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Clause, Cnf, Prenex, has_repeated_variable
from dqviz.formula.types import Literal, Variable
from dqviz.preprocess.gate_patterns import find_patterns
from dqviz.preprocess.implicit_gates import semantic

_MOST_CLAUSES = 8  # Of a gate that is no AND or OR. An XOR of three inputs has as many.


class _UnsharedCircuit(Circuit):
    """Equal gates stay apart. Or an output that a design computes just as its specification does would fold away."""

    def conjoin(self, literals: Iterable[Literal]) -> Literal:
        self._gate_by_inputs.clear()
        return super().conjoin(literals)


def matrix_as_encoded(cnf: Cnf) -> tuple[Prenex, dict[Variable, Literal]]:
    """A formula of the same truth without the gates' variables, and the literal for each that must equal its gate."""
    distinct = dict.fromkeys(tuple(sorted(set(clause), key=abs)) for clause in cnf.clauses)
    clauses = [clause for clause in distinct if not has_repeated_variable(clause)]
    prefix = cnf.prefix
    peeler = _Peeler(prefix, clauses)
    peeler.run()
    constraints = [clause for index, clause in enumerate(clauses) if index not in peeler.used]
    circuit = _UnsharedCircuit()
    units = [clause[0] for clause in constraints if len(clause) == 1]
    pure = peeler.pure_gates()
    gates = {abs(x): signed(x, TRUE) for x in (*pure, *units) if abs(x) in prefix.dependencies}

    def image(literals: Iterable[Literal]) -> list[Literal]:
        return [gates.get(x, x) if x > 0 else -gates.get(-x, -x) for x in literals]

    for output, forcing in reversed(peeler.forcing.items()):
        cubes = [tuple(-x for x in clauses[index] if x != output) for index in forcing]
        gates[abs(output)] = signed(output, _any_of(circuit, cubes, image))
    root = circuit.conjoin([circuit.disjoin(image(clause)) for clause in constraints])
    free = {y: seen for y, seen in prefix.dependencies.items() if y not in gates}
    loose = {*peeler.one_sided, *map(abs, pure)}
    exact = {y: gate for y, gate in gates.items() if y not in loose}
    return Prenex(replace(prefix, dependencies=free), circuit, root), exact


def _any_of(circuit: Circuit, cubes: Sequence[Clause], image: Callable[[Clause], list[Literal]]) -> Literal:
    """Rows of a table over two inputs become the one gate that they spell."""
    if len(cubes) > 1 and len(cubes[0]) == 2:
        a, b = cubes[0]
        missing = {(a, b), (a, -b), (-a, b), (-a, -b)}.symmetric_difference(cubes)
        if missing == {(a, -b), (-a, b)}:
            return circuit.xor(*image((a, -b)))
        if len(missing) == 1 and len(cubes) == 3:
            return -circuit.conjoin(image(missing.pop()))
    return circuit.disjoin([circuit.conjoin(image(cube)) for cube in cubes])


class _Peeler:
    def __init__(self, prefix: Prefix, clauses: list[Clause]) -> None:
        self._prefix, self._clauses = prefix, clauses
        self.forcing: dict[Literal, list[int]] = {}  # The clauses that make a gate's literal true. Outputs come first.
        self.one_sided: set[Variable] = set()
        self.used: set[int] = set()
        self._left: defaultdict[Literal, set[int]] = defaultdict(set)  # Neither used, nor known to be constraints.
        for index, clause in enumerate(clauses):
            for literal in clause:
                self._left[literal].add(index)
        self._occurrences = Counter({literal: len(indexes) for literal, indexes in self._left.items()})

    def run(self) -> None:
        """Constraints are told from gates' clauses in steps, the surest first."""
        clauses = self._clauses
        self._peel_below([index for index, clause in enumerate(clauses) if len(clause) == 1])
        rest = [index for index, clause in enumerate(clauses) if index not in self.used and len(clause) > 1]
        variable_sets = {index: tuple(map(abs, clauses[index])) for index in rest}
        siblings = Counter(variable_sets.values())
        paired = [index for index in rest if siblings[variable_sets[index]] > 1]
        in_patterns = (rest[i] for gate in find_patterns([clauses[index] for index in rest]) for i in gate.clauses)
        gate_like = {*paired, *in_patterns}
        self._peel_below([index for index in rest if index not in gate_like])
        self._peel(y for y in self._prefix.dependencies if self._is_conjunction(y))  # Gates that nothing reads.
        self._peel(self._prefix.dependencies)
        self._peel_below([index for index in paired if len(clauses[index]) == 2 and index not in self.used])

    def pure_gates(self) -> list[Literal]:
        """One-sided gates whose clauses were all tautologies. Few boxes see everything, as they do."""
        seeing_all = [y for y, seen in self._prefix.dependencies.items() if seen == self._prefix.universals]
        peeled = set(map(abs, self.forcing))
        return [x for y in seeing_all if y not in peeled for x in (y, -y) if not self._occurrences[-x]]

    def _peel_below(self, constraints: list[int]) -> None:
        self._set_aside(constraints)
        self._peel(self._variables(constraints))

    def _variables(self, indexes: Iterable[int]) -> list[Variable]:
        return [abs(literal) for index in indexes for literal in self._clauses[index]]

    def _set_aside(self, indexes: Iterable[int]) -> None:
        for index in indexes:
            for literal in self._clauses[index]:
                self._left[literal].discard(index)

    def _peel(self, candidates: Iterable[Variable]) -> None:
        """Any variable of an XOR or an inverter may be its output, so they wait. Encoders number outputs last."""
        stack = list(candidates)
        waiting: list[tuple[int, Literal]] = []  # How often an XOR is read, and its negated number.
        while stack or waiting:
            may_wait = bool(stack)
            y = stack.pop() if stack else -heapq.heappop(waiting)[1]
            if y not in self._prefix.dependencies or not (self._left[y] or self._left[-y]):
                continue
            is_conjunction = self._is_conjunction(y)
            is_exact = is_conjunction or self._is_small_gate(y)
            if not is_exact and not self._is_one_sided(y):
                continue
            own = [*self._left[y], *self._left[-y]]
            inputs = set(self._variables(own)) - {y}
            if may_wait and not is_conjunction:
                readers = self._occurrences[y] + self._occurrences[-y] if len(inputs) > 1 else 0
                heapq.heappush(waiting, (readers, -y))
            elif all(self._prefix.sees(y, x) for x in inputs):
                output = min((x for x in (y, -y) if self._left[x]), key=lambda x: len(self._left[x]))
                self.forcing[output] = sorted(self._left[output])
                if not is_exact:
                    self.one_sided.add(y)
                self.used.update(own)
                self._set_aside(own)
                stack += inputs

    def _is_one_sided(self, y: Variable) -> bool:
        """Plaisted and Greenbaum's: one literal is only read, so the other may as well hold just where it is forced."""
        return any(
            len(self._left[x]) == self._occurrences[x] and self._occurrences[-x] and not self._left[-x] for x in (y, -y)
        )

    def _is_conjunction(self, y: Variable) -> bool:
        """Whether y or ¬y is an AND of at least two inputs."""
        for output in (y, -y):
            long, short = self._left[output], self._left[-output]
            if len(long) == 1 and len(short) > 1:
                clause = self._clauses[min(long)]
                if len(short) == len(clause) - 1 and all(len(self._clauses[index]) == 2 for index in short):
                    return {-x for index in short for x in self._clauses[index]} == set(clause)
        return False

    def _is_small_gate(self, y: Variable) -> bool:
        count = len(self._left[y]) + len(self._left[-y])
        if count > _MOST_CLAUSES:
            return False
        definition = semantic(self._clauses, y, list(self._left[y]), list(self._left[-y]))
        return definition is not None and len(definition.clauses) == count

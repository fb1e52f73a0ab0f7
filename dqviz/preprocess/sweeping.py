"""Merging equivalent gates by simulation and SAT (Kuehlmann, ICCAD 2004; Mishchenko et al., "FRAIGs", 2005).

Gates are rebuilt from the inputs up, so each merge makes those above it easier to see. Simulation suggests a partner
for each gate. Most pairs need no solver: they are the same conjunction, or have one truth table over a few signals
below them. Where the solver tells a pair apart, its counterexample joins the patterns.
"""

import math
import sys
from collections.abc import Iterable

from dqviz.backends.sat import Encoder, new_solver
from dqviz.formula.bits import all_rows, input_columns
from dqviz.formula.circuit import FALSE, TRUE, Circuit, is_gate
from dqviz.formula.simulation import simulate
from dqviz.formula.types import Literal, Variable
from dqviz.preprocess.patterns import Patterns

# All of these were set by trial on the EPFL circuits against their optimized forms.
_WIDEST_OPENED = 300
_CUT_SIGNALS = 10
_CUT_GATES = 30
_FIRST_CONFLICTS = 200
_MORE_CONFLICTS = 8  # Times as many in each further pass.
_CALLS_FOR_A_SOLVER = 200  # A model costs time for every gate that the solver has met, so it is replaced often,
_SMALL_SOLVER = 3_000  # unless it has fewer variables than this.
_GATES_SOLVED_FOR_ONE_SIMULATED = 8  # All is simulated again once the counterexamples have cost about as much.

_COLUMNS, _ALL_ROWS = input_columns(_CUT_SIGNALS), all_rows(_CUT_SIGNALS)


class Sweeper:
    def __init__(self, circuit: Circuit, most_failures: float = math.inf) -> None:
        """The solver is asked no more once it has failed to prove `most_failures` likely pairs."""
        self._circuit, self._failures_left = circuit, most_failures
        self.patterns = Patterns()
        self._conflicts = _FIRST_CONFLICTS
        self._examples: list[dict[Variable, bool]] = []  # That are not among the patterns yet.
        self._level = {TRUE: sys.maxsize}  # So that a cut takes the constant first.
        self._start_pass()
        self._replace_solver()

    def _start_pass(self) -> None:
        self.image: dict[Literal, Literal] = {}  # What stands for each gate swept.
        self._opened: dict[Literal, frozenset[Literal]] = {}
        self._with_conjuncts: dict[frozenset[Literal], Literal] = {frozenset(): TRUE}
        self._kept: list[Literal] = []  # The variables, and the gates that stand for themselves.
        self._simulate()

    def _replace_solver(self) -> None:
        self._solver = new_solver("minisat22")
        self._encoder = Encoder(self._circuit, self._solver.add_clause)
        self._calls = 0

    def sweep(self, roots: Iterable[Literal]) -> list[Literal]:
        roots = list(roots)
        gates = self._circuit.cone(roots, self.image)
        for gate in gates:
            self._note_level(gate)
        # Level by level, two versions of a circuit are swept in step, and the solver holds what both need.
        for gate in sorted(gates, key=self._level.__getitem__):
            literal = self._circuit.conjoin(map(self._mapped, self._circuit.inputs[gate]))
            if abs(literal) > TRUE and abs(literal) not in self.image:
                self._note_level(abs(literal))
                self.image[abs(literal)] = self._representative(abs(literal))
            self.image[gate] = self._mapped(literal)
        return list(map(self._mapped, roots))

    def satisfying_lanes(self, literal: Literal) -> int:
        """Some of `patterns` under which `literal` holds, or 0 if it never does. With no limit on the effort."""
        self._failures_left = math.inf
        while True:
            (literal,) = self.sweep([literal])
            self.complete_patterns()
            lanes = self._signature(literal)
            if lanes or literal == FALSE:
                return lanes
            self._conflicts *= _MORE_CONFLICTS
            self._start_pass()

    def complete_patterns(self) -> Patterns:
        """With every counterexample so far."""
        if self._examples:
            self._simulate()
        return self.patterns

    def are_equivalent(self, first: Literal, second: Literal) -> bool:
        """With no limit on the effort."""
        return not self.satisfying_lanes(self._circuit.xor(*self.sweep((first, second))))

    def _mapped(self, literal: Literal) -> Literal:
        return self.image.get(literal, literal) if literal > 0 else -self.image.get(-literal, -literal)

    def _note_level(self, gate: Literal) -> None:
        if gate not in self._level:
            below = [self._level.setdefault(abs(x), 0) for x in self._circuit.inputs[gate]]
            self._level[gate] = 1 + max(below, default=0)

    def _representative(self, gate: Literal) -> Literal:
        inputs = self._circuit.inputs[gate]
        conjuncts = frozenset(x for literal in inputs for x in self._opened.get(literal, (literal,)))
        if any(self._opened.get(-x, frozenset((-x,))) <= conjuncts for x in conjuncts):
            return FALSE
        if conjuncts not in self._with_conjuncts:
            found = self._with_conjuncts[conjuncts] = self._by_function(gate)
            if found == gate and len(conjuncts) <= _WIDEST_OPENED:
                self._opened[gate] = conjuncts
        return self._with_conjuncts[conjuncts]

    def _by_function(self, gate: Literal) -> Literal:
        lanes = self._conjunction(gate)
        sign = -1 if lanes & 1 else 1
        alike = self._alike.get(lanes ^ self.patterns.all_lanes if lanes & 1 else lanes, [])
        # The first is the simplest. Where there are several, simulation has failed, and the latest are the nearest.
        for other in alike[:1] + alike[1:][-2:]:
            if self._equal_on_a_cut(sign * gate, other):
                return sign * other
        if alike and self._failures_left > 0:
            if self._equal_by_sat(sign * gate, alike[0]):
                return sign * alike[0]
            self._failures_left -= 1
            if self._gates_solved > _GATES_SOLVED_FOR_ONE_SIMULATED * len(self._kept):
                self._simulate()
                return self._by_function(gate)
        self._kept.append(gate)
        self._enter(gate, lanes)
        return gate

    def _simulate(self) -> None:
        for example in self._examples:
            self.patterns.add(example)
        self._examples.clear()
        self._gates_solved = 0
        self._signatures = {TRUE: self.patterns.all_lanes, FALSE: 0}
        self._alike = {0: [FALSE]}  # By signature, each literal signed so that it is false in the first lane.
        for node in self._kept:
            self._enter(node, self._conjunction(node) if is_gate(node) else self.patterns.signature(node))

    def _enter(self, node: Literal, lanes: int) -> None:
        self._signatures[node], self._signatures[-node] = lanes, lanes ^ self.patterns.all_lanes
        literal = -node if lanes & 1 else node
        self._alike.setdefault(self._signatures[literal], []).append(literal)

    def _conjunction(self, gate: Literal) -> int:
        first, *others = self._circuit.inputs[gate]
        lanes = self._signature(first)
        for literal in others:
            lanes &= self._signature(literal)
        return lanes

    def _signature(self, literal: Literal) -> int:
        if literal not in self._signatures:  # A variable that is met for the first time.
            self._kept.append(abs(literal))
            self._level[abs(literal)] = 0
            self._enter(abs(literal), self.patterns.signature(abs(literal)))
        return self._signatures[literal]

    def _equal_on_a_cut(self, first: Literal, second: Literal) -> bool:
        """Compares truth tables over the deepest few signals through which both get all their inputs."""
        inputs, pair = self._circuit.inputs, {abs(first), abs(second)}
        frontier, above = set(pair), list[Literal]()
        cut, gates = None, 0
        while frontier and len(above) < _CUT_GATES and len(frontier) <= _CUT_SIGNALS + 3:  # It may narrow again.
            highest = max(frontier, key=self._level.__getitem__)
            if not is_gate(highest):
                break
            frontier.remove(highest)
            frontier.update(map(abs, inputs[highest]))
            above.append(highest)
            if len(frontier) <= _CUT_SIGNALS:
                cut, gates = list(frontier), len(above)
        if cut is None:
            return False
        table = dict(zip(cut, _COLUMNS, strict=False))
        simulate(self._circuit, reversed(above[:gates]), table, _ALL_ROWS)
        return table[abs(first)] ^ table[abs(second)] == (0 if (first > 0) == (second > 0) else _ALL_ROWS)

    def _equal_by_sat(self, first: Literal, second: Literal) -> bool:
        if self._calls > _CALLS_FOR_A_SOLVER and self._encoder.count > _SMALL_SOLVER:
            self._replace_solver()
        self._calls += 1
        a, b = self._encoder.literals((first, second))
        for difference in ([a, -b], [-a, b]):
            self._solver.conf_budget(self._conflicts)
            satisfiable = self._solver.solve_limited(difference)
            if satisfiable:
                model, known = self._solver.get_model(), self._encoder.number
                self._examples.append(
                    {v: self._encoder.is_true(model, v) for v in self.patterns.variables() if v in known}
                )
                self._gates_solved += self._encoder.count
            if satisfiable is not False:
                return False
        return True

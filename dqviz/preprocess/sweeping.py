"""Merging equivalent gates by simulation and SAT (Kuehlmann, ICCAD 2004; Mishchenko et al., "FRAIGs", 2005).

Gates are rebuilt bottom-up, so each merge makes those above it easier to see. Most need
no solver: they are the same conjunction, only nested differently.
"""

from collections.abc import Iterable
from random import Random

from dqviz.backends.sat import Encoder, new_solver
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.types import Literal

_PATTERNS = 512
_ALL_PATTERNS = (1 << _PATTERNS) - 1
_WIDEST_OPENED = 300
_CONFLICTS_FOR_EACH = 200


class Sweeper:
    def __init__(self, circuit: Circuit, most_failures: float) -> None:
        """The solver is asked no more once it has failed to prove `most_failures` likely pairs."""
        self.image: dict[Literal, Literal] = {}  # What stands for each gate swept.
        self._circuit, self._failures_left = circuit, most_failures
        self._solver = new_solver("glucose4")
        self._encoder = Encoder(circuit, self._solver.add_clause)
        self._random = Random(0)
        self._signature = {TRUE: _ALL_PATTERNS}
        self._with_signature = {_ALL_PATTERNS: TRUE}
        self._opened: dict[Literal, frozenset[Literal]] = {}
        self._with_conjuncts: dict[frozenset[Literal], Literal] = {frozenset(): TRUE}

    def sweep(self, roots: Iterable[Literal]) -> list[Literal]:
        roots = list(roots)
        for gate in self._circuit.cone(roots, self.image):
            literal = self._circuit.conjoin(map(self._mapped, self._circuit.inputs[gate]))
            if abs(literal) > TRUE and abs(literal) not in self.image:
                self.image[abs(literal)] = self._representative(abs(literal))
            self.image[gate] = self._mapped(literal)
        return list(map(self._mapped, roots))

    def are_equivalent(self, first: Literal, second: Literal) -> bool:
        """With no limit on the effort."""
        first, second = self.sweep((first, second))
        return first == second or not any(self._solver.solve(case) for case in self._differences(first, second))

    def _mapped(self, literal: Literal) -> Literal:
        return self.image.get(literal, literal) if literal > 0 else -self.image.get(-literal, -literal)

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
        if self._failures_left <= 0:
            return gate
        signature = _ALL_PATTERNS
        for literal in self._circuit.inputs[gate]:
            signature &= self._simulated(literal)
        self._signature[gate] = signature
        likely = self._first_alike(gate)
        if likely == gate:
            return gate
        for case in self._differences(gate, likely):
            self._solver.conf_budget(_CONFLICTS_FOR_EACH)
            if self._solver.solve_limited(case) is not False:
                self._failures_left -= 1
                return gate
        return likely

    def _first_alike(self, node: Literal) -> Literal:
        sign = 1 if self._signature[node] & 1 else -1
        return sign * self._with_signature.setdefault(self._simulated(sign * node), sign * node)

    def _simulated(self, literal: Literal) -> int:
        node = abs(literal)
        if node not in self._signature:
            # A third of the patterns is mostly ones and a third mostly zeros, or wide gates would look constant.
            a, b, c, d = (self._random.getrandbits(_PATTERNS) for _ in range(4))
            third = (1 << _PATTERNS // 3) - 1
            self._signature[node] = (a | (b | c | d) & third) & (b & c & d | ~(third << _PATTERNS // 3))
            self._first_alike(node)
        return self._signature[node] if literal > 0 else self._signature[node] ^ _ALL_PATTERNS

    def _differences(self, first: Literal, second: Literal) -> tuple[list[int], list[int]]:
        a, b = self._encoder.literals((first, second))
        return [a, -b], [-a, b]

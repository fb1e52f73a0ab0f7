"""Looks for a universal assignment under which the candidate functions falsify the matrix."""

from collections.abc import Iterable

from dqviz.backends.sat import Encoder, new_solver
from dqviz.engines.instantiation.decision_list import DecisionList, apply_rules
from dqviz.formula.bits import mask_of, members
from dqviz.formula.circuit import FALSE, Circuit
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Variable


class Verifier:
    def __init__(self, formula: Prenex, candidates: dict[int, DecisionList]) -> None:
        self._formula, self._candidates = formula, candidates
        self._universals = members(formula.prefix.universals)
        self._restart()

    def _restart(self) -> None:
        self._solver = new_solver("glucose4")
        circuit = Circuit()
        self._encoder = Encoder(circuit, self._solver.add_clause)
        self._encoder.literals(self._universals)
        self._encoder.require(-circuit.transfer(self._formula.circuit, [self._formula.root], {})[0])
        self._encoded: dict[int, tuple[int, int, int]] = {}  # Version, number of rules, function.
        self._links: dict[int, int] = {}  # The assumption that ties an existential to its candidate.
        self._link(self._candidates)
        self._restart_at = 2 * self._encoder.count + 2000

    def update(self, changed: Iterable[int]) -> None:
        if self._encoder.count > self._restart_at:  # Most of the solver is outdated candidates.
            self._solver.delete()
            self._restart()
        else:
            self._link(changed)

    def _link(self, existentials: Iterable[Variable]) -> None:
        encoder = self._encoder
        for y in existentials:
            candidate = self._candidates[y]
            version, count, function = self._encoded.get(y, (-1, 0, FALSE))
            if version != candidate.version:
                count, function = 0, FALSE
            function = apply_rules(encoder.circuit, candidate.rules[count:], function)
            self._encoded[y] = (candidate.version, len(candidate.rules), function)
            if y in self._links:
                encoder.add_clause([-self._links[y]])
            link = self._links[y] = encoder.fresh()
            variable, value = encoder.literals((y, function))
            encoder.add_clause([-link, -variable, value])
            encoder.add_clause([-link, variable, -value])

    def counterexample(self) -> int | None:
        if not self._solver.solve(assumptions=list(self._links.values())):
            return None
        model = self._solver.get_model()
        return mask_of(x for x in self._universals if self._encoder.is_true(model, x))

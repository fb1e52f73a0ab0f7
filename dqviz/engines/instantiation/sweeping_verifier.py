"""Checks candidates on a large circuit, where that is an equivalence check, which one SAT call does badly."""

from collections.abc import Iterable

from dqviz.engines.instantiation.flow import Candidates, Flow
from dqviz.engines.instantiation.guessing import Guesser
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Variable, VariableSet
from dqviz.preprocess.sweeping import Sweeper


class SweepingVerifier:
    def __init__(self, formula: Prenex, candidates: Candidates) -> None:
        """Gives `candidates` a first guess."""
        self._flow, self._candidates = Flow(formula), candidates
        self._sweeper = Sweeper(self._flow.circuit)  # What no box touches is swept only once.
        Guesser(self._flow, candidates, self._sweeper).run()

    def update(self, changed: Iterable[Variable]) -> None:
        """Nothing is kept that depends on the candidates."""

    def counterexample(self) -> VariableSet | None:
        flow = self._flow
        signatures = flow.simulated(self._candidates, self._sweeper.patterns)
        if not signatures[-flow.root]:
            if not self._sweeper.satisfying_lanes(-flow.filled(self._candidates, [flow.root])[0]):
                return None
            signatures = flow.simulated(self._candidates, self._sweeper.patterns)
        return flow.assignment(signatures, signatures[-flow.root].bit_length() - 1)

"""Decides a QBF ∀x ∃y with few y, as a design with undriven wires is, by one equivalence check.

Each y is replaced by both its values in the conjuncts that mention it. The two copies share all logic that y does
not reach, and sweeping proves what is left far sooner than one SAT call does.
"""

from dqviz.engines.outcome import Action, Outcome, Report
from dqviz.formula.bits import has, mask_of
from dqviz.formula.circuit import FALSE, TRUE
from dqviz.formula.prenex import Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.preprocess.sweeping import Sweeper

_MOST_FAILED_MERGES = 300  # A guess at what keeps the first sweep within a few seconds.
_MOST_GATES = 1_000_000  # Sweeping more would take minutes.


def solve_by_cofactors(formula: Prenex, report: Report) -> Outcome:
    circuit, skolem = formula.circuit, Reconstruction()
    conjuncts = circuit.conjuncts(Sweeper(circuit, _MOST_FAILED_MERGES).sweep([formula.root])[0])
    for y in formula.prefix.dependencies:
        if len(circuit.inputs) > _MOST_GATES:
            return Outcome(verdict=None, note="the cofactors grow too large")
        supports = circuit.supports(conjuncts)
        bucket = [conjunct for conjunct in conjuncts if has(supports[abs(conjunct)], y)]
        low, high = (circuit.conjoin(circuit.transfer(circuit, bucket, {y: value})) for value in (FALSE, TRUE))
        conjuncts = [conjunct for conjunct in conjuncts if not has(supports[abs(conjunct)], y)]
        conjuncts += circuit.conjuncts(circuit.disjoin((low, high)))
        skolem.record(circuit, {y: high})
        report(Action("cofactors", {"gates": len(circuit.inputs)}, mask_of([y])))
    sweeper = Sweeper(circuit)
    lanes = sweeper.satisfying_lanes(-circuit.conjoin(conjuncts))
    if not lanes:
        return Outcome(verdict=True, skolem=lambda: skolem)
    patterns, lane = sweeper.patterns, lanes.bit_length() - 1
    refuting = mask_of(x for x in patterns.variables() if has(patterns.signature(x), lane))
    return Outcome(verdict=False, assignments=[refuting & formula.prefix.universals])

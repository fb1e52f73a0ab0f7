"""A propositional refutation by unit propagation, trimmed to what it needs."""

from typing import NamedTuple

from pysat.solvers import Solver

from dqviz.formula.prenex import Clause
from dqviz.formula.types import Literal
from dqviz.proofs.propagation import Propagator


class Lemma(NamedTuple):
    clause: Clause
    forced: list[Literal]  # One after the other once the clause is false, and then some earlier clause is false.


def refute(clauses: list[Clause]) -> tuple[list[Clause], list[Lemma]]:
    """Those of `clauses` that are used, and the lemmas. The last is the empty clause."""
    everything = [*clauses, *_learnt(clauses), ()]
    propagator, used, lemmas = Propagator(everything), {len(everything) - 1}, []
    for index in reversed(range(len(clauses), len(everything))):
        if index in used:
            propagator.count = index
            propagated = propagator.under(-literal for literal in everything[index])
            steps = propagator.steps_to(propagated)
            assert propagated.falsified is not None, "a lemma does not follow by unit propagation"
            used.update([propagated.falsified, *steps.values()])
            lemmas.append(Lemma(everything[index], list(steps)))
    return [clause for index, clause in enumerate(clauses) if index in used], lemmas[::-1]


def _learnt(clauses: list[Clause]) -> list[Clause]:
    """All of Glucose's follow by unit propagation, which is not so for CaDiCaL's."""
    if () in clauses:
        return []
    with Solver(name="glucose4", bootstrap_with=clauses, with_proof=True) as solver:
        satisfiable = solver.solve()
        assert not satisfiable, "the rows are no conflict"
        additions = (line.split()[:-1] for line in solver.get_proof() if not line.startswith("d"))
        return [tuple(map(int, words)) for words in additions if words]

"""Refutes a formula with wires in one lemma, from the few copies of the matrix that instantiation needs.

As a conflict, each of these copies could take a row for every value of the wires.
"""

from dqviz.engines.instantiation.engine import find_conflict
from dqviz.engines.instantiation.wires import Wires, wired
from dqviz.evidence.derivation import MATRIX, Derivation, Premise
from dqviz.formats.certificates import Refutation
from dqviz.formula.circuit import FALSE
from dqviz.formula.prenex import Prenex
from dqviz.options import Options


def refute_wired(formula: Prenex, wires: Wires, options: Options) -> Refutation:
    derivation = Derivation(formula.prefix)
    for y in formula.without_unused_existentials().prefix.dependencies:
        derivation.applied(y, {})  # Only those that the refutation names are shared between the copies.
    copies = (
        wired(formula, wires, assignment, derivation.circuit, derivation.applied)
        for assignment in find_conflict(formula, options, (), wires)
    )
    derivation.claim(FALSE, [Premise(MATRIX, terms) for terms in copies])
    return derivation.refutation()

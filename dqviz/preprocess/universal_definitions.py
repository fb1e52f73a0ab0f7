"""Universals that a premise defines: ∀z: (z ⊕ f) ∨ φ becomes φ[f/z].

Equivalence checks copy their inputs this way, and substituting lets both circuits share
gates. It is the rule `th:rules3` for z, so no existential may depend on z. The Skolem
functions need no repair: where z differs from f, the premise makes the formula true.
"""

from collections.abc import Iterator

from dqviz.formula.bits import mask_of, union
from dqviz.formula.circuit import FIRST_GATE, Circuit
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal

_MOST_WORK = 2_000_000  # Gates visited.


def substitute_defined_universals(formula: Prenex) -> tuple[Prenex, int]:
    """The new formula, and the number of substitutions."""
    circuit, prefix = formula.circuit, formula.prefix
    unseen = prefix.universals & ~union(prefix.classes())
    conjuncts, count, work = [], 0, _MOST_WORK
    for conjunct in circuit.conjuncts(formula.root) if unseen else [formula.root]:
        image: dict[int, int] = {}
        available = unseen
        for value, z in sorted(_definitions(circuit, conjunct), key=lambda pair: abs(pair[0])):
            if work > 0 and available >> z & 1 and z not in (support := circuit.support([value])):
                work -= len(circuit.inputs)
                image[z] = circuit.transfer(circuit, [value], image)[0]
                # What a value uses is not replaced later, so the definitions form no cycle.
                available &= ~mask_of([z, *support])
                count += 1
        conjuncts += circuit.transfer(circuit, [conjunct], image) if image else [conjunct]
    return Prenex(prefix, circuit, circuit.conjoin(conjuncts) if count else formula.root), count


def _definitions(circuit: Circuit, conjunct: Literal) -> Iterator[tuple[int, int]]:
    """(f, z) for each variable z such that `conjunct` holds wherever z differs from f."""
    disjuncts = [circuit.inputs.get(disjunct, ()) for disjunct in circuit.disjuncts(conjunct)]
    pairs = {frozenset(inputs) for inputs in disjuncts if len(inputs) == 2}
    for a, b in (inputs for inputs in disjuncts if len(inputs) == 2):
        equal = [(a, -b)] if frozenset((-a, -b)) in pairs else []  # As (a ∧ b) ∨ (¬a ∧ ¬b).
        first, second = circuit.inputs.get(-a, ()), circuit.inputs.get(-b, ())
        if len(first) == 2 and set(first) == {-literal for literal in second}:  # As ¬(p ∧ q) ∧ ¬(¬p ∧ ¬q).
            equal.append((first[0], first[1]))
        for left, right in equal:
            for variable, value in ((left, right), (right, left)):
                if abs(variable) < FIRST_GATE:
                    yield value if variable > 0 else -value, abs(variable)

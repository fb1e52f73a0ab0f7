"""Universals that a premise defines: ∀z: (z ⊕ f) ∨ φ becomes φ[f/z].

Equivalence checks copy their inputs this way, and substituting lets both circuits share
gates. It is the rule `th:rules3` for z, so no existential may depend on z. The Skolem
functions need no repair: where z differs from f, the premise makes the formula true.
"""

from collections.abc import Iterable, Iterator

from dqviz.formula.bits import has, including, mask_of, union
from dqviz.formula.circuit import Circuit, is_gate
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable, VariableSet

_MOST_WORK = 2_000_000  # Gates visited. A guess at about a second.
_WIDEST_HALF = 16  # Inputs. Reading a gate as z ∧ f is quadratic in them; the value is a guess.


def without_defined_universals(formula: Prenex) -> Prenex:
    used = formula.without_unused_existentials()
    unseen = used.prefix.universals & ~union(used.prefix.classes())
    used.root = substitute_defined_universals(used.circuit, used.root, unseen)[0]
    return used.without_unused_variables()


def substitute_defined_universals(
    circuit: Circuit, root: Literal, unseen: VariableSet
) -> tuple[Literal, VariableSet, dict[Literal, Literal]]:
    """The new root, those of the universals `unseen` that were substituted, and what became of the gates."""
    conjuncts, defined, work = [], 0, _MOST_WORK
    images: dict[Literal, Literal] = {}
    for conjunct in circuit.conjuncts(root) if unseen else ():
        image: dict[Literal, Literal] = {}
        available = unseen
        for value, z in sorted(definitions_in(circuit, conjunct, unseen), key=lambda pair: abs(pair[0])):
            if work <= 0 or not has(available, z):
                continue
            support = circuit.support([value])
            if z not in support:
                work -= len(circuit.inputs) if is_gate(value) else 1
                image[z] = circuit.transfer(circuit, [value], image)[0]
                # What a value uses is not replaced later, so the definitions form no cycle.
                available &= ~mask_of([z, *support])
                defined = including(defined, z)
        conjuncts += circuit.transfer(circuit, [conjunct], image) if image else [conjunct]
        images.update(image)
    return circuit.conjoin(conjuncts) if defined else root, defined, images


def definitions_in(circuit: Circuit, conjunct: Literal, among: VariableSet) -> Iterator[tuple[Literal, Variable]]:
    """(f, z) for each z of `among` such that `conjunct` holds wherever z differs from f."""

    def halves(literal: Literal) -> Iterator[tuple[Literal, Literal]]:
        """Each way to read `literal` as ±z ∧ f. In a macrogate, f may be spread over several inputs."""
        inputs = circuit.inputs.get(literal, ())
        for z in inputs if len(inputs) <= _WIDEST_HALF else ():
            if not is_gate(z) and has(among, abs(z)):
                yield z, circuit.conjoin(other for other in inputs if other != z)

    def equalities(literals: Iterable[Literal]) -> Iterator[tuple[Literal, Variable]]:
        """(f, z) where two of `literals` are z ∧ f and ¬z ∧ ¬f."""
        found = dict.fromkeys(half for literal in literals for half in halves(literal))
        return ((f, z) for z, f in found if z > 0 and (-z, -f) in found)

    disjuncts = circuit.disjuncts(conjunct)
    yield from ((-f, z) for f, z in equalities(disjuncts))
    for inputs in (circuit.inputs.get(disjunct, ()) for disjunct in disjuncts):
        if len(inputs) == 2:
            yield from equalities(-literal for literal in inputs)

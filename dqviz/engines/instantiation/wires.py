"""Wires: universals that a premise defines from existentials, as where one black box feeds another.

A copy of the matrix with a constant for a wire holds as soon as the existentials drive the
wire to the other value, so it can take a copy for each value of all wires to exclude one
input. A copy with the definition in the wire's place covers them all. Any term may stand
for a universal, so a wrong choice of wires could cost time, but never the verdict.
"""

from collections.abc import Callable, Mapping

from dqviz.formula.bits import has, including, mask_of, members, union
from dqviz.formula.circuit import FALSE, TRUE, Circuit, is_gate
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.preprocess.universal_definitions import definitions_in

Wires = dict[Variable, tuple[Literal, list[Variable]]]  # The definition and the existentials that it reads, in order.

_MOST_DEFINITIONS = 2_000  # Ordering them is quadratic.


def find_wires(formula: Prenex) -> Wires:
    """Those that an existential feeds. The others are constants in each copy anyway."""
    return {z: wire for z, wire in wire_definitions(formula).items() if wire[1]}


def wire_definitions(formula: Prenex) -> Wires:
    """Each comes after the wires that it is computed from."""
    circuit, prefix = formula.circuit, formula.prefix
    found: set[tuple[Literal, Variable]] | None = None
    for conjunct in circuit.conjuncts(formula.root):
        here = set(definitions_in(circuit, conjunct, prefix.universals))
        found = here if found is None else found & here
        if not found:
            break
    if not found or len(found) > _MOST_DEFINITIONS:
        return {}
    reads: dict[int, VariableSet] = {}

    def read_by(literal: Literal) -> VariableSet:
        return reads[abs(literal)] if is_gate(literal) else including(prefix.reach(abs(literal)), abs(literal))

    for gate in circuit.cone(value for value, _ in found):
        reads[gate] = union(map(read_by, circuit.inputs[gate]))
    chosen: dict[Variable, Literal] = {}
    upstream: dict[Variable, VariableSet] = {}
    for value, z in sorted(found, key=lambda pair: (-abs(pair[0]), pair[1])):  # A gate says more than a copy.
        sources = read_by(value) | union(upstream.get(x, 0) for x in members(read_by(value)))
        if z not in chosen and not has(sources, z):
            upstream = {x: mask | sources if has(mask, z) else mask for x, mask in upstream.items()}
            chosen[z], upstream[z] = value, sources
    existentials = mask_of(prefix.dependencies)
    return {
        z: (chosen[z], members(read_by(chosen[z]) & existentials))
        for z in sorted(chosen, key=lambda z: upstream[z].bit_count())
    }


def wired(
    formula: Prenex,
    wires: Wires,
    assignment: VariableSet,
    target: Circuit,
    applied: Callable[[Variable, Mapping[Variable, Literal]], Literal],
) -> dict[Variable, Literal]:
    """The term in `target` for each universal: its definition for a wire, and else its value in `assignment`."""
    terms = {x: TRUE if has(assignment, x) else FALSE for x in members(formula.prefix.universals)}
    image = dict(terms)
    for z, (definition, existentials) in wires.items():
        image.update({y: applied(y, terms) for y in existentials if y not in image})
        image[z] = terms[z] = target.transfer(formula.circuit, [definition], image)[0]
    return terms

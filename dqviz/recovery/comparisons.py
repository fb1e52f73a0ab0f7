"""Reads a disjunction as a list of comparisons that may fail."""

from collections.abc import Iterable
from typing import NamedTuple

from dqviz.formula.circuit import Circuit
from dqviz.formula.types import Literal


class Comparisons(NamedTuple):
    """Some pair differs, or one of `others` holds."""

    pairs: list[tuple[Literal, Literal]]
    others: list[Literal]


def comparisons_in(circuit: Circuit, disjuncts: Iterable[Literal]) -> Comparisons:
    """a ⊕ b opens into a ∧ ¬b and ¬a ∧ b. They are paired again, wherever in the disjunction they stand."""
    listed = list(disjuncts)
    halves = {frozenset(circuit.inputs[x]): x for x in listed if len(circuit.inputs.get(x, ())) == 2}
    found = Comparisons([], [])
    for disjunct in listed:
        inputs = circuit.inputs.get(disjunct, ())
        other_half = halves.get(frozenset(-x for x in inputs))
        choice = circuit.multiplexer(disjunct)
        if choice and choice[1] == -choice[2]:
            found.pairs.append((choice[0], choice[1]))
        elif other_half is None:
            found.others.append(disjunct)
        elif disjunct < other_half:
            found.pairs.append((inputs[0], -inputs[1]))
    return found

"""Many inputs at once through a circuit. Bit r of a node's value is its value in row r."""

from collections.abc import Iterable, Sequence

from dqviz.formula.bits import has, mask_of
from dqviz.formula.circuit import Circuit
from dqviz.formula.types import Literal, Variable, VariableSet

Values = dict[Literal, int]  # For positive literals.


def columns_of(rows: Sequence[VariableSet], variables: Iterable[Variable]) -> Values:
    return {x: mask_of(index for index, row in enumerate(rows) if has(row, x)) for x in variables}


def value_of(values: Values, literal: Literal, everything: int) -> int:
    return values[literal] if literal > 0 else everything ^ values[-literal]


def simulate(circuit: Circuit, gates: Iterable[Literal], values: Values, everything: int) -> None:
    """Extend `values` to `gates`, which are in order."""
    for gate in gates:
        value = everything
        for x in circuit.inputs[gate]:
            value &= values[x] if x > 0 else everything ^ values[-x]
        values[gate] = value


def split_at_boxes(
    circuit: Circuit, roots: Iterable[Literal], inputs: Iterable[Variable]
) -> tuple[list[int], list[int]]:
    """The gates below `roots` that the inputs alone settle, and the others."""
    known, fixed, loose = set(inputs), [], []
    for gate in circuit.cone(roots):
        if all(abs(x) in known for x in circuit.inputs[gate]):
            known.add(gate)
            fixed.append(gate)
        else:
            loose.append(gate)
    return fixed, loose

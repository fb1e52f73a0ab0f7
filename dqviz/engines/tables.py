"""Skolem functions given by the rows of their tables."""

from collections.abc import Mapping

from dqviz.formula.bits import members, only
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.types import Literal, VariableSet


def function_of_rows(circuit: Circuit, dependencies: VariableSet, rows: Mapping[int, bool]) -> Literal:
    """A reduced decision diagram that agrees with `rows`, each keyed by the mask of its true universals."""
    level = {row: TRUE if value else FALSE for row, value in rows.items()}
    for x in reversed(members(dependencies)):
        bit = only(x)
        # A missing row is free, and takes the value of its neighbour.
        level = {
            row & ~bit: circuit.ite(x, level.get(row | bit, literal), level.get(row & ~bit, literal))
            for row, literal in level.items()
        }
    return level.get(0, FALSE)

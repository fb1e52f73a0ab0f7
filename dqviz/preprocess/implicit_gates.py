"""Gates without a full clause pattern: one-sided and semantically defined ones."""

from collections.abc import Sequence
from functools import cache

from dqviz.formula.bits import all_rows, input_columns
from dqviz.formula.prenex import Clause
from dqviz.formula.types import Literal, Variable
from dqviz.preprocess.gate_patterns import Definition

_MOST_INPUTS = 10  # A truth table doubles with each. A guess at where it stops being cheap.
_columns = cache(input_columns)


def one_sided(clauses: Sequence[Clause], literal: Literal, indexes: Sequence[int]) -> Definition:
    """Plaisted-Greenbaum: `indexes` are all clauses with `literal`, which is made true only when one needs it."""
    rests = [[other for other in clauses[index] if other != literal] for index in indexes]
    return Definition("one-sided", -literal, [other for rest in rests for other in rest], indexes, rests)


def semantic(
    clauses: Sequence[Clause], y: Variable, positive: Sequence[int], negative: Sequence[int]
) -> Definition | None:
    """A definition if the clauses force a value of y under every assignment of their other variables."""
    inputs = sorted({abs(literal) for index in (*positive, *negative) for literal in clauses[index]} - {y})
    if len(inputs) > _MOST_INPUTS:
        return None
    everything = all_rows(len(inputs))
    column = dict(zip(inputs, _columns(len(inputs)), strict=True))
    column.update({-variable: table ^ everything for variable, table in column.items()})

    def forcing(indexes: Sequence[int]) -> int:
        table = 0
        for index in indexes:
            falsified = everything
            for literal in clauses[index]:
                if abs(literal) != y:
                    falsified &= column[-literal]
            table |= falsified
        return table

    forced_true, forced_false = forcing(positive), forcing(negative)
    if forced_true | forced_false != everything:
        return None
    # Where both values are forced, the negative clauses also constrain the inputs, and stay.
    replaced = positive if forced_true & forced_false else [*positive, *negative]
    return one_sided(clauses, y, positive)._replace(kind="semantic", clauses=replaced)

"""A short expression for a small function, given as truth tables of where it must and where it may be true.

Sums of products are irredundant (Minato, SASIMI 1992). Bit r of a table is the value in row r,
and the input numbered i is bit i of r.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from dqviz.completion.tables import cofactors, cover
from dqviz.formula.bits import all_rows, input_columns, is_subset
from dqviz.formula.circuit import FALSE, Circuit
from dqviz.formula.types import Literal


class Expression(NamedTuple):
    operator: str  # "∧", "∨" or "⊕".
    operands: tuple["Expression | int", ...]  # An integer is ±(i + 1) for the input i.


Cube = tuple[int, ...]  # A conjunction of inputs, numbered as in an Expression.


def shortest(must: int, may: int, count: int) -> Expression | int:
    inputs, everything = input_columns(count), all_rows(count)

    def negated(table: int) -> int:
        return everything ^ table

    def cubes(on: int, off: int) -> list[Cube]:
        found, _ = cover(inputs, on, off, range(count))
        return [tuple(sorted(cube, key=abs)) for cube in found]

    def as_xor(must: int, may: int) -> Expression | int | None:
        """The first input that can be split off, ⊕ the rest."""
        for i in range(count):
            must0, must1 = cofactors(inputs, must, i)
            may0, may1 = cofactors(inputs, may, i)
            rest_must, rest_may = must0 | negated(may1), may0 & negated(must1)
            if is_subset(rest_must, rest_may):
                return _joined("⊕", [i + 1, best(rest_must, rest_may)])
        return None

    def best(must: int, may: int) -> Expression | int:
        for i in range(count):  # Inputs that it can do without go first.
            must0, must1 = cofactors(inputs, must, i)
            may0, may1 = cofactors(inputs, may, i)
            if is_subset(must0 | must1, may0 & may1):
                must, may = must0 | must1, may0 & may1
        products = cubes(must, negated(may))
        refuting = cubes(negated(may), must)
        clauses = [tuple(-x for x in cube) for cube in refuting]
        sum_of_products = _factored("∨", "∧", products)
        options = [sum_of_products, _factored("∧", "∨", clauses)]
        if size(sum_of_products) > 1:
            xor = as_xor(must, may)
            if xor is not None:
                options.append(xor)
        return min(options, key=size)

    return best(must, may)


def _factored(outer: str, inner: str, terms: list[tuple[int, ...]]) -> Expression | int:
    shared = [x for x in terms[0] if all(x in term for term in terms)] if len(terms) > 1 else []
    rest = _joined(outer, [_joined(inner, [x for x in term if x not in shared]) for term in terms])
    return _joined(inner, [*shared, rest])


def _joined(operator: str, operands: Sequence[Expression | int]) -> Expression | int:
    flat: list[Expression | int] = []
    for operand in operands:
        if isinstance(operand, Expression) and operand.operator == operator:
            flat += operand.operands
        else:
            flat.append(operand)
    return flat[0] if len(flat) == 1 else Expression(operator, tuple(flat))


def size(expression: Expression | int) -> int:
    return sum(map(size, expression.operands)) if isinstance(expression, Expression) else 1


def spell(expression: Expression | int, names: Sequence[str], *, bare: bool = True) -> str:
    if not isinstance(expression, Expression):
        name = names[abs(expression) - 1]
        return f"¬{name}" if expression < 0 else name
    if not expression.operands:
        return "true" if expression.operator == "∧" else "false"
    text = f" {expression.operator} ".join(spell(operand, names, bare=False) for operand in expression.operands)
    return text if bare else f"({text})"


def build(expression: Expression | int, circuit: Circuit, inputs: Sequence[Literal]) -> Literal:
    if not isinstance(expression, Expression):
        return inputs[expression - 1] if expression > 0 else -inputs[-expression - 1]
    operands = [build(operand, circuit, inputs) for operand in expression.operands]
    if expression.operator == "⊕":
        return reduce(circuit.xor, operands, FALSE)
    return circuit.conjoin(operands) if expression.operator == "∧" else circuit.disjoin(operands)

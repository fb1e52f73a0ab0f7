"""A short expression for a small function, given as truth tables of where it must and where it may be true.

Sums of products are irredundant (Minato, SASIMI 1992). Bit r of a table is the value in row r,
and the input numbered i is bit i of r.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from dqviz.formula.circuit import FALSE, Circuit
from dqviz.formula.types import Literal


class Expression(NamedTuple):
    operator: str  # "∧", "∨" or "⊕".
    operands: tuple["Expression | int", ...]  # An integer is ±(i + 1) for the input i.


def columns(count: int) -> list[int]:
    return [sum(1 << row for row in range(1 << count) if row >> i & 1) for i in range(count)]


def shortest(must: int, may: int, count: int) -> Expression | int:
    inputs, everything = columns(count), (1 << (1 << count)) - 1

    def halves(table: int, i: int) -> tuple[int, int]:
        low, high = table & ~inputs[i], table & inputs[i]
        return low | low << (1 << i), high | high >> (1 << i)

    def cubes(must: int, may: int, i: int) -> tuple[list[tuple[int, ...]], int]:
        if not must or may == everything:
            return ([()], everything) if must else ([], 0)
        (must0, must1), (may0, may1) = halves(must, i), halves(may, i)
        (low, covered0), (high, covered1) = cubes(must0 & ~may1, may0, i + 1), cubes(must1 & ~may0, may1, i + 1)
        rest, covered = cubes(must0 & ~covered0 | must1 & ~covered1, may0 & may1, i + 1)
        found = [*((i + 1, *cube) for cube in high), *((-i - 1, *cube) for cube in low), *rest]
        return found, covered0 & ~inputs[i] | covered1 & inputs[i] | covered

    def best(must: int, may: int) -> Expression | int:
        for i in range(count):  # Inputs that it can do without go first.
            (must0, must1), (may0, may1) = halves(must, i), halves(may, i)
            if not (must0 | must1) & ~(may0 & may1):
                must, may = must0 | must1, may0 & may1
        refuting = [tuple(-x for x in cube) for cube in cubes(everything ^ may, everything ^ must, 0)[0]]
        options = [_factored("∨", "∧", cubes(must, may, 0)[0]), _factored("∧", "∨", refuting)]
        for i in range(count) if size(options[0]) > 1 else ():
            (must0, must1), (may0, may1) = halves(must, i), halves(may, i)
            rest_must, rest_may = must0 | everything ^ may1, may0 & ~must1
            if not rest_must & ~rest_may:
                options.append(_joined("⊕", [i + 1, best(rest_must, rest_may)]))
                break
        return min(options, key=size)

    return best(must, may)


def _factored(outer: str, inner: str, terms: list[tuple[int, ...]]) -> Expression | int:
    shared = [x for x in terms[0] if all(x in term for term in terms)] if len(terms) > 1 else []
    rest = _joined(outer, [_joined(inner, [x for x in term if x not in shared]) for term in terms])
    return _joined(inner, [*shared, rest])


def _joined(operator: str, operands: Sequence[Expression | int]) -> Expression | int:
    flat = [y for x in operands for y in (x.operands if isinstance(x, Expression) and x.operator == operator else (x,))]
    return flat[0] if len(flat) == 1 else Expression(operator, tuple(flat))


def size(expression: Expression | int) -> int:
    return sum(map(size, expression.operands)) if isinstance(expression, Expression) else 1


def spell(expression: Expression | int, names: Sequence[str], bare: bool = True) -> str:
    if not isinstance(expression, Expression):
        return "¬" * (expression < 0) + names[abs(expression) - 1]
    text = f" {expression.operator} ".join(spell(operand, names, False) for operand in expression.operands)
    return (text if bare else f"({text})") if text else "true" if expression.operator == "∧" else "false"


def build(expression: Expression | int, circuit: Circuit, inputs: Sequence[Literal]) -> Literal:
    if not isinstance(expression, Expression):
        return inputs[expression - 1] if expression > 0 else -inputs[-expression - 1]
    operands = [build(operand, circuit, inputs) for operand in expression.operands]
    if expression.operator == "⊕":
        return reduce(circuit.xor, operands, FALSE)
    return circuit.conjoin(operands) if expression.operator == "∧" else circuit.disjoin(operands)

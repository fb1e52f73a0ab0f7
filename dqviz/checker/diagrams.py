"""Shows a conjunction false with BDDs, for the functions that came from BDDs and that defeat a SAT solver.

An input that the conjuncts equate with a gate is replaced by it. The function of an
existential first stands as a variable, and is substituted at the end, latest first: putting
all of a game's controls into its next state at once would be far larger.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from functools import reduce
from operator import and_
from time import monotonic
from typing import Any

from dqviz.checker.equations import cone_of, conjuncts_of, solved_inputs
from dqviz.checker.logic import ONE, Logic
from dqviz.formula.types import Literal

_MEMORY = 2 << 30  # Half of the usual 4 GB.
_MOST_INPUTS = 500  # A guess at what sifting can handle.
_LEAST_SHARE = 0.5  # Of multiplexers among the nodes. With fewer, the functions did not come from BDDs.
_SIFTING_GROWTH = 1.04  # At CUDD's 1.2, sifting takes twice as long for orders no better.
# Added to the counts of an input's neighbours. With none below it, it then goes after all that have some.
_SOME_ABOVE, _SOME_BELOW = 0.01, 0.001


def refuted_by_bdds(logic: Logic, literal: Literal, functions: Set[int], seconds: float) -> bool:
    """False also if most gates are no multiplexers, or if CUDD is missing or runs out of time or memory."""
    with suppress(ImportError, ValueError, RuntimeError, TimeoutError):
        return _refuted(logic, literal, functions, seconds)
    return False


def _refuted(logic: Logic, literal: Literal, functions: Set[int], seconds: float) -> bool:
    from dd.cudd import BDD

    def value(operand: Literal) -> Any:
        if monotonic() > deadline:
            raise TimeoutError
        return built[operand] if operand > 0 else ~built[-operand]

    conjuncts = conjuncts_of(logic, literal)
    choices = {gate: choice for gate in logic.operands if (choice := _choice(logic, gate))}
    operands: dict[int, Iterable[Literal]] = {**logic.operands, **choices, **solved_inputs(logic, conjuncts)}
    nodes = cone_of(operands, conjuncts, {ONE})
    inputs = [node for node in nodes if node not in operands]
    if len(inputs) > _MOST_INPUTS or len(choices.keys() & nodes) < _LEAST_SHARE * len(nodes):
        return False
    bdd, deadline = BDD(_MEMORY // 2), monotonic() + seconds
    bdd.configure(reordering=True, max_growth=_SIFTING_GROWTH, max_memory=_MEMORY)
    built: dict[int, Any] = {ONE: bdd.true}
    for node in _order(inputs, choices):
        bdd.declare(f"n{node}")
        built[node] = bdd.var(f"n{node}")
    postponed = []
    for node in filter(operands.__contains__, nodes):
        values = map(value, operands[node])
        built[node] = bdd.ite(*values) if node in choices else reduce(and_, values)
        if node in functions and conjuncts.isdisjoint((node, -node)):
            postponed.append({f"n{node}": built[node]})
            bdd.insert_var(f"n{node}", 0)
            built[node] = bdd.var(f"n{node}")
    built = {ONE: reduce(and_, sorted(map(value, conjuncts), key=len))}
    bdd.configure(reordering=False)
    while postponed:
        built[ONE] = bdd.let(postponed.pop(), value(ONE))
    return bool(built[ONE] == bdd.false)


def _choice(logic: Logic, gate: int) -> tuple[Literal, Literal, Literal] | None:
    """The gate as if, then and else."""
    halves = [logic.operands.get(-operand, frozenset()) for operand in logic.operands[gate]]
    if list(map(len, halves)) != [2, 2]:
        return None
    first, second = halves
    for condition in sorted(first, key=abs):
        if -condition in second:
            (then,), (otherwise,) = first - {condition}, second - {-condition}
            return condition, -then, -otherwise
    return None


def _order(inputs: list[int], choices: Mapping[int, tuple[Literal, ...]]) -> list[int]:
    """An input that chooses between the choices of another is above it, as in the BDD that they came from."""
    top = {gate: abs(choice[0]) for gate, choice in choices.items()} | {x: x for x in inputs}
    above = Counter((top[gate], top.get(abs(branch))) for gate, choice in choices.items() for branch in choice[1:])
    left, order = set(inputs), []
    while left:
        over, under = Counter[int](), Counter[int | None]()
        for (upper, lower), count in above.items():
            if upper in left and lower in left and upper != lower:
                over[upper] += count
                under[lower] += count
        order.append(min(left, key=lambda x: ((under[x] + _SOME_ABOVE) / (over[x] + _SOME_BELOW), x)))
        left.remove(order[-1])
    return order

"""The conjuncts of a gate, and the inputs that they fix."""

from collections.abc import Iterable, Mapping, Set

from dqviz.checker.logic import Logic
from dqviz.formula.bits import has, members, only, union
from dqviz.formula.types import Literal


def conjuncts_of(logic: Logic, literal: Literal) -> set[Literal]:
    found, stack = set(), [literal]
    while stack:
        if (literal := stack.pop()) not in found:
            found.add(literal)
            stack += logic.operands.get(literal, ())
    return found - logic.operands.keys()


def solved_inputs(logic: Logic, conjuncts: set[Literal]) -> dict[int, list[Literal]]:
    """For inputs, the one literal that each must equal. They form no cycle, so they can take the inputs' places."""
    negated = (logic.operands.get(-conjunct, frozenset()) for conjunct in conjuncts)
    excluded = {pair for pair in negated if len(pair) == 2}
    equal = [
        (z, -other)
        for pair in excluded
        if frozenset(-literal for literal in pair) in excluded
        for z, other in (sorted(pair), sorted(pair, reverse=True))
        if z > 0 and z not in logic.operands
    ]
    inputs_below: dict[int, int] = {}
    for node in cone_of(logic.operands, [literal for _, literal in equal], set()):
        operands = logic.operands.get(node)
        inputs_below[node] = union([inputs_below[abs(x)] for x in operands]) if operands else only(node)
    solved: dict[int, list[Literal]] = {}
    sources: dict[int, int] = {}  # The inputs that each solved one is computed from, by way of the others too.
    for z, literal in sorted(equal, key=lambda pair: -abs(pair[1])):  # A gate says more than a copy.
        direct = inputs_below[abs(literal)]
        read = direct | union(sources.get(x, 0) for x in members(direct))
        if z not in solved and not has(read, z):
            sources = {x: mask | read if has(mask, z) else mask for x, mask in sources.items()}
            solved[z], sources[z] = [literal], read
    return solved


def cone_of(operands: Mapping[int, Iterable[Literal]], roots: Iterable[Literal], known: Set[int]) -> list[int]:
    """The nodes below `roots` and not below `known`, each after its operands."""
    done: dict[int, None] = {}
    stack = sorted({x for x in map(abs, roots) if x not in known}, reverse=True)
    while stack:
        below = () if stack[-1] in done else operands.get(stack[-1], ())
        if waiting := [x for x in map(abs, below) if x not in done and x not in known]:
            stack += sorted(waiting, reverse=True)
        else:
            done[stack.pop()] = None
    return list(done)

"""Clause patterns that define a variable: AND and OR of any width, equivalence, XOR and ITE."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dqviz.formula.prenex import Clause


class Definition(NamedTuple):
    """`output` equals the `kind` of `inputs`, which replaces `clauses`."""

    kind: str  # "and", "equivalence", "xor", "ite", "one-sided" or "semantic"
    output: int
    inputs: Sequence[int]
    clauses: Sequence[int]
    conjuncts: Sequence[Sequence[int]] = ()  # The last two kinds are conjunctions of clauses.


def find_patterns(clauses: Sequence[Clause]) -> Iterator[Definition]:
    yield from _conjunctions(clauses)
    yield from _multiplexers(clauses)


def _conjunctions(clauses: Sequence[Clause]) -> Iterator[Definition]:
    implied: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for index, clause in enumerate(clauses):
        if len(clause) == 2:
            first, second = clause
            implied[-first][second] = implied[-second][first] = index
    for index, clause in enumerate(clauses):
        if len(clause) < 2 or (len(clause) == 2 and -clause[1] not in implied[clause[0]]):
            continue
        first, second, last = clause[0], clause[1], clause[-1]
        for output in clause:
            binary = implied[output]
            # Two quick tests. One would not do: it may meet the gate's true output, which every input passes.
            if -(second if output == first else first) in binary and (output == last or -last in binary):
                inputs = [-literal for literal in clause if literal != output]
                if all(map(binary.__contains__, inputs)):
                    kind = "and" if len(inputs) > 1 else "equivalence"
                    yield Definition(kind, output, inputs, [index, *map(binary.__getitem__, inputs)])


def _multiplexers(clauses: Sequence[Clause]) -> Iterator[Definition]:
    """c → (g ↔ t) with ¬c → (g ↔ e) is an ITE, and an XOR where e is ¬t."""
    ternary = {tuple(sorted(clause, key=abs)): index for index, clause in enumerate(clauses) if len(clause) == 3}
    halves: dict[tuple[int, int], tuple[int, int, int]] = {}
    for (a, b, c), index in ternary.items():
        for mirrored, guard, left, right in (((a, -b, -c), a, b, c), ((-a, b, -c), b, a, c), ((-a, -b, c), c, a, b)):
            if left > 0 and mirrored in ternary:
                halves[left, -guard] = (-right, index, ternary[mirrored])
                halves[abs(right), -guard] = (-left if right > 0 else left, index, ternary[mirrored])
    for (output, condition), (then, *used) in halves.items():
        if condition > 0 and (output, -condition) in halves:
            otherwise, *also_used = halves[output, -condition]
            kind = "xor" if then == -otherwise else "ite"
            yield Definition(kind, output, (condition, then, otherwise), used + also_used)

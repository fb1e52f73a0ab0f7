"""A small circuit for a function of few inputs, given as truth tables of where it must be true and where false.

It is the best of a factored irredundant sum of products (Minato, SASIMI 1992), the same of the complement, and a
split into two functions of fewer inputs (Mishchenko, Steinbach and Perkowski, DAC 2001) or by a multiplexer.
Bit r of a table is the value in row r, and the input numbered i is bit i of r.
"""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from dqviz.formula.bits import all_rows, input_columns
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.simulation import simulate, value_of
from dqviz.formula.types import Literal

MOST_INPUTS = 12  # A function without any structure then takes about a second.

Cube = frozenset[Literal]

_columns = cache(input_columns)


def size(circuit: Circuit, literals: Sequence[Literal], free: Container[Literal] = ()) -> int:
    """In ANDs of two inputs, above the gates `free`. An XOR counts as two, since the files have it as one gate."""
    gates = circuit.cone(literals, free)
    choices = filter(None, map(circuit.multiplexer, gates))
    xors = sum(then == -otherwise for _, then, otherwise in choices)
    return sum(len(circuit.inputs[gate]) - 1 for gate in gates if gate != TRUE) - xors


def table_of(circuit: Circuit, literal: Literal, inputs: Sequence[Literal]) -> int:
    everything = all_rows(len(inputs))
    table = dict(zip(inputs, _columns(len(inputs)), strict=True))
    simulate(circuit, circuit.cone([literal]), table, everything)
    return value_of(table, literal, everything)


def cofactors(columns: Sequence[int], table: int, i: int) -> tuple[int, int]:
    """With input `i` false, and with it true. Each is a whole table, which no longer depends on it."""
    low, high = table & ~columns[i], table & columns[i]
    distance = 2**i  # Between two rows that differ in this input alone.
    return low | (low << distance), high | (high >> distance)


def cover(columns: Sequence[int], on: int, off: int, inputs: Sequence[int]) -> tuple[list[Cube], int]:
    """An irredundant sum of products over `inputs`, and its table. In a cube, input i is the variable i + 1."""
    if not on or not off:
        return ([frozenset()], all_rows(len(columns))) if on else ([], 0)
    i, *rest = inputs
    (on0, on1), (off0, off1) = cofactors(columns, on, i), cofactors(columns, off, i)
    low, covered0 = cover(columns, on0 & off1, off0, rest)
    high, covered1 = cover(columns, on1 & off0, off1, rest)
    either, covered = cover(columns, (on0 & ~covered0) | (on1 & ~covered1), off0 | off1, rest)
    cubes = [cube | {i + 1} for cube in high] + [cube | {-i - 1} for cube in low] + either
    return cubes, (covered0 & ~columns[i]) | (covered1 & columns[i]) | covered


def factored(circuit: Circuit, cubes: Sequence[Cube]) -> Literal:
    """Their disjunction, with the commonest literal taken out again and again."""
    terms = []
    while cubes:
        if not all(cubes):
            return TRUE
        counts = Counter(literal for cube in cubes for literal in sorted(cube))
        commonest, count = counts.most_common(1)[0]
        if count == 1:
            terms += [circuit.conjoin(sorted(cube, key=abs)) for cube in cubes]
            break
        having = [cube for cube in cubes if commonest in cube]
        shared = frozenset.intersection(*having)
        rest = factored(circuit, [cube - shared for cube in having])
        terms.append(circuit.conjoin([*sorted(shared, key=abs), rest]))
        cubes = [cube for cube in cubes if commonest not in cube]
    return circuit.disjoin(terms)


def small_circuit(circuit: Circuit, on: int, off: int, inputs: Sequence[Literal]) -> Literal:
    """True in the rows `on`, and false in the rows `off`."""
    search = _Search(len(inputs))
    found = search.best(on, off)
    return circuit.transfer(search.circuit, [found.literal], dict(enumerate(inputs, 1)))[0]


class _Found(NamedTuple):
    literal: Literal  # Input i is the variable i + 1.
    table: int


class _Search:
    def __init__(self, count: int) -> None:
        self.circuit = Circuit()
        self._columns, self._everything = _columns(count), all_rows(count)
        self._known: dict[tuple[int, int], _Found] = {}

    def best(self, on: int, off: int) -> _Found:
        if not on or not off:
            return _Found(TRUE, self._everything) if on else _Found(FALSE, 0)
        needed = []
        for i in range(len(self._columns)):
            wider_on, wider_off = self._exists([i], on), self._exists([i], off)
            if wider_on & wider_off:
                needed.append(i)
            else:
                on, off = wider_on, wider_off
        if (on, off) not in self._known:
            options = self._options(on, off, needed)
            self._known[on, off] = min(options, key=lambda found: size(self.circuit, [found.literal]))
        return self._known[on, off]

    def _options(self, on: int, off: int, needed: list[int]) -> Iterator[_Found]:
        yield self._two_level(on, off, needed)
        yield self._negated(self._two_level(off, on, needed))
        if len(needed) < 2:
            return
        split = self._as_xor(on, off, needed) or self._as_or(on, off, needed)
        if split is None and (complement := self._as_or(off, on, needed)):
            split = self._negated(complement)
        yield split or self._as_multiplexer(on, off, needed)

    def _negated(self, found: _Found) -> _Found:
        return _Found(-found.literal, self._everything ^ found.table)

    def _exists(self, inputs: Sequence[int], table: int) -> int:
        for i in inputs:
            low, high = cofactors(self._columns, table, i)
            table = low | high
        return table

    def _two_level(self, on: int, off: int, inputs: list[int]) -> _Found:
        cubes, table = cover(self._columns, on, off, inputs)
        return _Found(factored(self.circuit, cubes), table)

    def _as_or(self, on: int, off: int, needed: list[int]) -> _Found | None:
        """g ∨ h, where only g reads `left` and only h reads `right`, and they share as few inputs as is found."""

        def splits(left: list[int], right: list[int]) -> bool:
            return not on & self._exists(left, off) & self._exists(right, off)

        partitions = []
        for first, second in combinations(needed, 2):
            left, right = [first], [second]
            if not splits(left, right):
                continue
            for i in needed:
                if i not in (first, second):
                    left, right = sorted((left, right), key=len)
                    if splits([*left, i], right):
                        left.append(i)
                    elif splits(left, [*right, i]):
                        right.append(i)
            partitions.append((left, right))
            if len(left) + len(right) == len(needed):
                break
        if not partitions:
            return None
        left, right = max(partitions, key=lambda pair: len(pair[0]) + len(pair[1]))
        g = self.best(self._exists(right, on & self._exists(left, off)), self._exists(right, off))
        h = self.best(self._exists(left, on & ~g.table), self._exists(left, off))
        return _Found(self.circuit.disjoin((g.literal, h.literal)), g.table | h.table)

    def _as_xor(self, on: int, off: int, needed: list[int]) -> _Found | None:
        """g ⊕ h, where g is one input, or else has a group of inputs whose effect depends on no other."""
        parts = [self._columns[i] for i in needed]
        groups = [[i] for i in needed]
        if group := self._independent_group(on, needed):
            part = on
            for i in set(needed) - set(group):
                part = cofactors(self._columns, part, i)[0]
            parts.append(part)
            groups.append(group)
        for part, inputs in zip(parts, groups, strict=True):
            rest_on = self._exists(inputs, (on & ~part) | (off & part))
            rest_off = self._exists(inputs, (off & ~part) | (on & part))
            if not rest_on & rest_off:
                g, h = self.best(part, self._everything ^ part), self.best(rest_on, rest_off)
                return _Found(self.circuit.xor(g.literal, h.literal), g.table ^ h.table)
        return None

    def _independent_group(self, table: int, needed: list[int]) -> list[int] | None:
        group = needed[:1]
        for i in group:  # It grows on the way.
            low, high = cofactors(self._columns, table, i)
            group += [j for j in needed if j not in group and self._exists([j], low ^ high) != low ^ high]
        return group if len(group) < len(needed) else None

    def _as_multiplexer(self, on: int, off: int, needed: list[int]) -> _Found:
        def inputs_left(i: int) -> int:
            cases = zip(cofactors(self._columns, on, i), cofactors(self._columns, off, i), strict=True)
            return sum(bool(self._exists([j], case_on) & case_off) for case_on, case_off in cases for j in needed)

        i = min(needed, key=inputs_left)
        low, high = map(self.best, cofactors(self._columns, on, i), cofactors(self._columns, off, i))
        table = (low.table & ~self._columns[i]) | (high.table & self._columns[i])
        return _Found(self.circuit.ite(i + 1, high.literal, low.literal), table)

"""Ranks the signals that a box might lack, so that few of a large design's need a solve.

The boxes get the tables that serve most of many simulated inputs. Where a box is then still pulled
both ways on what it sees, the signal that it lacks tells the two sides apart. This is only a hint.
"""

import re
from collections.abc import Sequence
from operator import itemgetter
from random import Random
from typing import NamedTuple

from dqviz.explanations.variants import drivers, fan_in, readers
from dqviz.formula.bits import mask_of, members, union
from dqviz.formula.circuit import TRUE
from dqviz.formula.names import label_of
from dqviz.formula.simulation import Values, columns_of, simulate, split_at_boxes, value_of
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.formula.walks import reachable
from dqviz.problems.design import Box, Design

# Inputs are the conflicts' rows with each bit flipped at a rate of 1/2, 1/4, … 1/128: what is rare is rarely far.
_RATES = 7
_PATTERNS_PER_RATE = 1024
_MOST_PINS = 12  # A wider table would have hardly a pattern in each row.
_ROUNDS = 3  # Of improving each table in turn. A guess.
_MOST_WORK = 5_000_000  # Gates and rows of tables evaluated in all rounds. A guess at two seconds.
_PAIRS = 512  # Enough to tell a signal from one that differs once in a hundred.
_MADE_UP_NAME = re.compile(r"(?:\w*_)?(?:[ngw]|gate )?[0-9]+_?")


class Rank(NamedTuple):
    """The less, the better."""

    untold: float  # The share of the box's dilemmas in which the signal is the same on both sides.
    is_made_up: bool
    distance: int


def ranked_signals(design: Design, rows: Sequence[VariableSet]) -> list[dict[str, Rank]]:
    """For each box, the signals that do not depend on it, best first."""
    above, pins = readers(design), drivers(design)
    name_of = {abs(literal): name for name, literal in reversed(design.signals.items()) if abs(literal) != TRUE}
    tables = _Tables(design, rows) if rows and _can_tabulate(design) else None
    ranked = []
    for box in design.boxes:
        untold = tables.untold(box) if tables else {}
        distance = _distances(design, box, above, pins)
        behind = set(reachable(box.outputs, lambda node: above.get(node, ())))
        ranks = {
            name: Rank(untold.get(node, 1), _is_made_up(name), distance.get(node, len(distance)))
            for node, name in reversed(name_of.items())
            if node not in behind
        }
        ranked.append(dict(sorted(ranks.items(), key=itemgetter(1))))
    return ranked


def _is_made_up(name: str) -> bool:
    return _MADE_UP_NAME.fullmatch(label_of(name)) is not None


def _distances(
    design: Design, box: Box, above: dict[Literal, list[Literal]], pins: dict[Variable, list[Literal]]
) -> dict[Literal, int]:
    distance = dict.fromkeys(box.outputs, 0)
    queue = list(distance)
    for node in queue:
        below = design.circuit.inputs.get(node) or pins.get(node, ())
        for other in (*map(abs, below), *above.get(node, ())):
            if other not in distance:
                distance[other] = distance[node] + 1
                queue.append(other)
    return distance


def _can_tabulate(design: Design) -> bool:
    return all(len(box.sees) <= _MOST_PINS for box in design.boxes)


class _Tables:
    def __init__(self, design: Design, rows: Sequence[VariableSet]) -> None:
        self._design, self._random = design, Random(0)
        self._ones: dict[Variable, set[int]] = {y: set() for box in design.boxes for y in box.outputs}
        compared = [x for output in design.outputs for x in (output.design, output.specification)]
        pins = [x for box in design.boxes for x in design.signals_seen(box)]
        self._fixed, loose = split_at_boxes(design.circuit, [*compared, *pins, *design.signals.values()], design.inputs)
        self._stages = self._in_stages(loose)
        self._count = _RATES * _PATTERNS_PER_RATE
        self._everything = (1 << self._count) - 1
        self._values = self._inputs_near(rows)
        simulate(design.circuit, self._fixed, self._values, self._everything)
        work = 2 * len(self._ones) * (len(loose) + sum(2 << len(box.sees) for box in design.boxes))
        self._is_affordable = work <= _MOST_WORK
        for _ in range(min(_ROUNDS, _MOST_WORK // max(work, 1))):
            for box in design.boxes:
                for y in box.outputs:
                    self._improve(box, y)

    def _in_stages(self, loose: list[Literal]) -> list[list[Literal]]:
        """The gates that come before each box, and those after the last."""
        stages = []
        for box in self._design.boxes:
            below = fan_in(self._design, self._design.signals_seen(box))
            stages.append([gate for gate in loose if gate in below])
            loose = [gate for gate in loose if gate not in below]
        return [*stages, loose]

    def _inputs_near(self, rows: Sequence[VariableSet]) -> Values:
        values, repeated = {}, mask_of(range(0, self._count, len(rows)))
        for x, column in columns_of(rows, self._design.inputs).items():
            flips, rarer = 0, -1
            for _ in range(_RATES):
                rarer &= self._random.getrandbits(_PATTERNS_PER_RATE)
                flips = flips << _PATTERNS_PER_RATE | rarer
            values[x] = (column * repeated ^ flips) & self._everything
        return values

    def _cells(self, box: Box, values: Values, everything: int) -> list[int]:
        """The patterns in each row of the box's table."""
        cells = [everything]
        for signal in self._design.signals_seen(box):
            value = value_of(values, signal, everything)
            cells = [part for cell in cells for part in (cell & ~value, cell & value)]
        return cells

    def _run(self, values: Values, everything: int, forced: Values) -> None:
        for box, gates in zip(self._design.boxes, self._stages, strict=False):
            simulate(self._design.circuit, gates, values, everything)
            cells = self._cells(box, values, everything)
            for y in box.outputs:
                values[y] = forced[y] if y in forced else union(cells[row] for row in self._ones[y])
        simulate(self._design.circuit, self._stages[-1], values, everything)

    def _errors(self, y: Variable, value: int) -> list[int]:
        """For each output, the patterns on which it is wrong if `y` has this value."""
        values, everything = self._values, self._everything
        self._run(values, everything, {y: value})
        pairs = ((each.design, each.specification) for each in self._design.outputs)
        return [value_of(values, x, everything) ^ value_of(values, z, everything) for x, z in pairs]

    def _pulls(self, y: Variable) -> tuple[int, int]:
        """The patterns on which 0 is the better answer, and those on which 1 is."""
        pairs = list(zip(self._errors(y, 0), self._errors(y, self._everything), strict=True))
        for_zero, for_one = union(one & ~zero for zero, one in pairs), union(zero & ~one for zero, one in pairs)
        return for_zero & ~for_one, for_one & ~for_zero

    def _improve(self, box: Box, y: Variable) -> None:
        down, up = self._pulls(y)
        cells = self._cells(box, self._values, self._everything)
        self._ones[y] = {row for row, cell in enumerate(cells) if (cell & up).bit_count() > (cell & down).bit_count()}

    def untold(self, box: Box) -> dict[Literal, float]:
        sides = []
        for y in box.outputs if self._is_affordable else ():
            down, up = self._pulls(y)
            cells = self._cells(box, self._values, self._everything)
            sides += [(members(cell & down), members(cell & up)) for cell in cells if cell & down and cell & up]
        if not sides:
            return {}
        # A row of the table that is pulled the other way just once may owe that to another box's fault.
        chosen = self._random.choices(sides, [min(map(len, side)) for side in sides], k=_PAIRS)
        values = self._again([self._random.choice(pair[side]) for side in (0, 1) for pair in chosen])
        half = (1 << _PAIRS) - 1
        return {node: 1 - ((value ^ value >> _PAIRS) & half).bit_count() / _PAIRS for node, value in values.items()}

    def _again(self, patterns: list[int]) -> Values:
        """All values on some of the patterns."""
        values, everything = {}, (1 << len(patterns)) - 1
        for x in self._design.inputs:
            digits = f"{self._values[x]:0{self._count}b}"[::-1]
            values[x] = int("".join(itemgetter(*patterns)(digits))[::-1], 2)
        simulate(self._design.circuit, self._fixed, values, everything)
        self._run(values, everything, {})
        return values

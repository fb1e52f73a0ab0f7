"""Shows a large equivalence check false by proving inner gates equal, from the inputs up.

The solver sweeps too, with code of its own, so that no fault is in both. Simulation only suggests pairs here. Two
gates are merged only on an exhaustive comparison, or when a SAT solver has proved them equal.
"""

from collections.abc import Iterable
from functools import reduce
from operator import and_, or_
from random import Random

from pysat.solvers import Solver

from dqviz.checker.equations import cone_of, conjuncts_of, solved_inputs
from dqviz.checker.logic import ONE, Logic
from dqviz.formula.bits import all_rows, input_columns
from dqviz.formula.types import Literal

# As in the solver, these were set by trial on the EPFL circuits.
_CONFLICTS = (200, 2_000, 20_000)  # For a pair, in each pass.
_FAIR_LANES, _SKEWED_LANES = 2048, 256
_SKEWS = (3, 5)  # In further lanes, only one input in 2³ or 2⁵ is true, or false. Wide gates need that to change.
_LANES_FOR_AN_EXAMPLE = 16
_CALLS_FOR_A_SOLVER = 200
_SOLVED_FOR_ONE_SIMULATED = 8  # Gates. All is simulated again once the counterexamples have cost about as much.
_CUT_SIGNALS, _CUT_GATES = 10, 30
_COLUMNS, _ALL_ROWS = input_columns(_CUT_SIGNALS), all_rows(_CUT_SIGNALS)


def refuted_by_sweeping(logic: Logic, literal: Literal) -> bool:
    """False also if the effort ran out."""
    operands: dict[int, Iterable[Literal]] = {**logic.operands, **solved_inputs(logic, conjuncts_of(logic, literal))}
    examples: list[dict[int, bool]] = []
    for conflicts in _CONFLICTS:
        sweep = _Sweep(conflicts, examples)
        literal = sweep.rebuilt(operands, literal)
        if literal == -ONE or sweep.lanes[literal]:
            break
        operands = dict(sweep.logic.operands)
    return literal == -ONE


class _Sweep:
    """Builds a copy in which equal gates are one. Its inputs are numbered first, in the order of the original's."""

    def __init__(self, conflicts: int, examples: list[dict[int, bool]]) -> None:
        self.logic = Logic()
        self._conflicts, self._examples = conflicts, examples
        self._examples_simulated, self._random = 0, Random(0)
        self._inputs: dict[int, int] = {}  # With their lanes.
        self._gates: list[int] = []
        self._merged: dict[Literal, Literal] = {}
        self._calls = 0

    def rebuilt(self, operands: dict[int, Iterable[Literal]], root: Literal) -> Literal:
        level, image = dict[int, int](), {ONE: ONE, -ONE: -ONE}
        for node in cone_of(operands, [root], {ONE}):
            level[node] = max([level.get(abs(x), 0) + 1 for x in operands.get(node, ())], default=0)
        for node in sorted(node for node in level if node not in operands):
            x = self.logic.variable()
            image[node], image[-node], self._inputs[x] = x, -x, _random_lanes(self._random)
        self._simulate()
        for node in sorted(filter(operands.__contains__, level), key=level.__getitem__):
            literal = self.logic.all_of([image[x] for x in operands[node]])
            if literal not in self.lanes and literal not in self._merged:
                self._place(literal)
            image[node] = self._merged.get(literal, literal)
            image[-node] = -image[node]
        return image[root]

    def _place(self, gate: int) -> None:
        lanes = self._lanes_of(gate)
        alike = self._with_lanes.get(lanes, [])
        for other in alike[:1] + alike[1:][-2:]:
            if self._equal_on_a_cut(gate, other):
                self._merged[gate] = other
                return
        if alike and self._equal_by_sat(gate, alike[0]):
            self._merged[gate] = alike[0]
        elif self._solved > _SOLVED_FOR_ONE_SIMULATED * len(self._gates):
            self._simulate()
            self._place(gate)
        else:
            self._gates.append(gate)
            self._enter(gate, lanes)

    def _simulate(self) -> None:
        for example in self._examples[self._examples_simulated :]:
            for x, lanes in self._inputs.items():
                self._inputs[x] = lanes << _LANES_FOR_AN_EXAMPLE | _near(example, x, self._random)
        self._examples_simulated, self._solved = len(self._examples), 0
        width = _FAIR_LANES + 2 * len(_SKEWS) * _SKEWED_LANES + _LANES_FOR_AN_EXAMPLE * len(self._examples)
        self.lanes: dict[Literal, int] = {ONE: (1 << width) - 1}
        self._with_lanes: dict[int, list[Literal]] = {}
        self._enter(ONE, self.lanes[ONE])
        for x, lanes in self._inputs.items():
            self._enter(x, lanes)
        for gate in self._gates:
            self._enter(gate, self._lanes_of(gate))

    def _lanes_of(self, gate: int) -> int:
        first, *others = self.logic.operands[gate]
        lanes = self.lanes[first]
        for operand in others:
            lanes &= self.lanes[operand]
        return lanes

    def _enter(self, node: int, lanes: int) -> None:
        for literal, signed in ((node, lanes), (-node, lanes ^ self.lanes[ONE])):
            self.lanes[literal] = signed
            self._with_lanes.setdefault(signed, []).append(literal)

    def _equal_on_a_cut(self, gate: int, other: Literal) -> bool:
        operands, frontier, above = self.logic.operands, {gate, abs(other)} - {ONE}, list[int]()
        cut, gates = list(frontier), 0
        while len(above) < _CUT_GATES and len(frontier) <= _CUT_SIGNALS + 3 and max(frontier) in operands:
            above.append(max(frontier))  # A gate is numbered after its operands.
            frontier.remove(above[-1])
            frontier.update(map(abs, operands[above[-1]]))
            if len(frontier) <= _CUT_SIGNALS:
                cut, gates = list(frontier), len(above)
        table = {ONE: _ALL_ROWS, **dict(zip(cut, _COLUMNS, strict=False))}
        for node in reversed(above[:gates]):
            table[node] = _ALL_ROWS
            for operand in operands[node]:
                table[node] &= table[operand] if operand > 0 else ~table[-operand]
        return table[gate] ^ table[abs(other)] == (0 if other > 0 else _ALL_ROWS)

    def _equal_by_sat(self, gate: int, other: Literal) -> bool:
        if self._calls % _CALLS_FOR_A_SOLVER == 0:  # A model costs time for every gate that the solver has met.
            self._solver, self._number = Solver(name="minisat22", bootstrap_with=[[1]]), {ONE: 1, -ONE: -1}
        self._calls += 1
        number = self._number
        for node in cone_of(self.logic.operands, [gate, other], number.keys()):
            number[node] = len(number) // 2 + 1
            number[-node] = -number[node]
            if node in self.logic.operands:
                operands = [number[x] for x in self.logic.operands[node]]
                self._solver.add_clause([number[node], *[-x for x in operands]])
                for operand in operands:
                    self._solver.add_clause([number[-node], operand])
        for difference in ([gate, -other], [-gate, other]):
            self._solver.conf_budget(self._conflicts)
            satisfiable = self._solver.solve_limited([number[x] for x in difference])
            if satisfiable:
                model = self._solver.get_model()
                self._examples.append({x: model[number[x] - 1] > 0 for x in self._inputs if x in number})
                self._solved += len(model)
            if satisfiable is not False:
                return False
        return True


def _random_lanes(random: Random) -> int:
    lanes = random.getrandbits(_FAIR_LANES)
    for skew in _SKEWS:
        for combine in (and_, or_):
            lanes = lanes << _SKEWED_LANES | reduce(combine, [random.getrandbits(_SKEWED_LANES) for _ in range(skew)])
    return lanes


def _near(example: dict[int, bool], x: int, random: Random) -> int:
    """The lanes of input `x` for the example itself, and for some of its neighbours."""
    if x not in example:
        return random.getrandbits(_LANES_FOR_AN_EXAMPLE)
    ones = (1 << _LANES_FOR_AN_EXAMPLE) - 1
    flipped = (2 << int(random.random() * max(_LANES_FOR_AN_EXAMPLE, len(example) // 2))) & ones
    return flipped ^ ones if example[x] else flipped

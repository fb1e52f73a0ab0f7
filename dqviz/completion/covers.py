"""Two copies of a circuit in one SAT solver: one where a function must be true, and one where it must be false.

Some signals suffice to compute the function if the copies cannot agree on all of them. Its cubes then come from
cores (Dao, Lee, Chen, Lin, Jiang, Mishchenko and Brayton, "Efficient Computation of ECO Patch Functions", 2018).
"""

import time
from collections.abc import Iterable, Sequence

from dqviz.backends.sat import Encoder, new_solver
from dqviz.completion import tables
from dqviz.completion.tables import Cube
from dqviz.formula.circuit import Circuit
from dqviz.formula.types import Literal, Variable

_CONFLICTS_BETWEEN_LOOKS = 2_000  # At the clock. A fraction of a second on circuits of 100,000 gates.
_MOST_CUBES = 300  # A guess. With more, the logic that the function came from is nearly always smaller.
ON, OFF = 0, 1


class OutOfTimeError(Exception):
    pass


class TwoCopies:
    def __init__(self, circuit: Circuit, on: Literal, off: Literal, deadline: float) -> None:
        self._circuit, self._deadline = circuit, deadline
        self._solver = new_solver("cadical195")
        self._encoder = Encoder(circuit, self._add_to_both)
        self._care = self._in_copy(ON, [on])[0], self._in_copy(OFF, [off])[0]
        self._agreement: dict[Literal, int] = {}

    def _add_to_both(self, clause: Sequence[int]) -> None:
        for copy in (ON, OFF):
            self._solver.add_clause(_numbered(copy, clause))

    def _in_copy(self, copy: int, literals: Iterable[Literal]) -> list[int]:
        return _numbered(copy, self._encoder.literals(literals))

    def _new_guard(self) -> int:
        return _numbered(ON, [self._encoder.fresh()])[0]

    def _satisfiable(self, assumptions: list[int]) -> bool:
        while time.monotonic() < self._deadline:
            self._solver.conf_budget(_CONFLICTS_BETWEEN_LOOKS)
            satisfiable: bool | None = self._solver.solve_limited(assumptions)
            if satisfiable is not None:
                return satisfiable
        raise OutOfTimeError

    def _values(self, copy: int, nodes: Iterable[Literal]) -> dict[Literal, bool]:
        model = self._solver.get_model()[copy::2]
        return {node: self._encoder.is_true(model, node) for node in nodes if node in self._encoder.number}

    def confusion(self, signals: Sequence[Literal], variables: list[Variable]) -> list[dict[Variable, bool]]:
        """Two assignments that `signals` do not tell apart, though the function must. Empty if there are none."""
        for signal in signals:
            if signal not in self._agreement:
                guard = self._agreement[signal] = self._new_guard()
                first, second = (self._in_copy(copy, [signal])[0] for copy in (ON, OFF))
                self._solver.append_formula([[-guard, first, -second], [-guard, -first, second]])
        if not self._satisfiable([*self._care, *(self._agreement[signal] for signal in signals)]):
            return []
        return [self._values(copy, variables) for copy in (ON, OFF)]

    def function(self, signals: Sequence[Literal]) -> Literal | None:
        """Over `signals`, which are positive and suffice. None if it has too many cubes."""
        scratch, inputs = Circuit(), range(1, len(signals) + 1)
        found: list[list[Cube]] = [[], []]
        guards = [self._new_guard(), self._new_guard()]
        side = ON
        # The function and its complement are covered in turn, until one of them is done.
        while (cube := self._next_cube(side, guards[side], signals)) is not None:
            found[side].append(cube)
            if len(found[side]) > _MOST_CUBES:
                return None
            side = OFF if side == ON else ON
        cover = tables.factored(scratch, found[side])
        options = [cover]
        if len(signals) <= tables.MOST_INPUTS:
            other_side = OFF if side == ON else ON
            while (cube := self._next_cube(other_side, guards[other_side], signals)) is not None:
                found[other_side].append(cube)
            this = tables.table_of(scratch, cover, inputs)
            other = tables.table_of(scratch, tables.factored(scratch, found[other_side]), inputs)
            # A cube holds no row of the other side that matters, so rows in both covers are free.
            options.append(tables.small_circuit(scratch, this & ~other, other & ~this, inputs))
        best = min(options, key=lambda literal: tables.size(scratch, [literal]))
        literal = self._circuit.transfer(scratch, [best], dict(zip(inputs, signals, strict=True)))[0]
        return literal if side == ON else -literal

    def _next_cube(self, side: int, guard: int, signals: Sequence[Literal]) -> Cube | None:
        """A prime cube for a row of `side` that none so far covers. Signal i is called i + 1 in it."""
        if not self._satisfiable([self._care[side], guard]):
            return None
        values = self._values(side, signals)
        row = [signal if values[signal] else -signal for signal in signals]
        other_side = OFF if side == ON else ON
        kept = self._in_copy(other_side, row)
        place = {literal: index for index, literal in enumerate(kept)}
        for dropped in [0, *reversed(kept)]:  # The first call drops nothing, and is only for its core.
            rest = [literal for literal in kept if literal != dropped]
            if (not dropped or dropped in kept) and not self._satisfiable([self._care[other_side], *rest]):
                core = set(self._solver.get_core() or ())
                kept = [literal for literal in rest if literal in core]
        places = [place[literal] for literal in kept]
        self._solver.add_clause([-guard, *self._in_copy(side, [-row[index] for index in places])])
        return frozenset(index + 1 if row[index] > 0 else -index - 1 for index in places)


def _numbered(copy: int, literals: Iterable[int]) -> list[int]:
    """The solver's variables belong to the two copies in turn."""
    return [2 * x - 1 + copy if x > 0 else 2 * x + 1 - copy for x in literals]

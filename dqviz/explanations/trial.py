"""A design on a few inputs, in a SAT solver: can the boxes answer so that the outputs are right on all of them?

Each row has a copy of the logic behind the boxes. Two rows are tied where a box sees the same in both.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from pysat.card import CardEnc

from dqviz.backends.sat import Encoder, new_solver
from dqviz.explanations.variants import modules
from dqviz.formula.bits import has
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.simulation import columns_of, simulate, split_at_boxes
from dqviz.formula.types import Literal, VariableSet
from dqviz.problems.design import Design, Output


class Use(NamedTuple):
    box: int
    row: int


class Tie(NamedTuple):
    """Two uses of one module, which may see the same."""

    first: Use
    second: Use
    same: int  # The solver's literal that they do.


class Trial:
    """Switches are the solver's literals, to be assumed."""

    def __init__(
        self, design: Design, rows: Sequence[VariableSet], watched: Iterable[Literal] = (), *, free_inputs: bool = False
    ) -> None:
        """`watched` signals can be asked for. With `free_inputs`, the rows' values are left to be assumed."""
        self.design, self.rows, self.solver = design, rows, new_solver()
        self._encoder = Encoder(Circuit(), self.solver.add_clause)
        self._pins = [design.signals_seen(box) for box in design.boxes]
        roots = [*watched, *(x for pins in self._pins for x in pins)]
        roots += [x for output in design.outputs for x in (output.design, output.specification)]
        self._images: list[dict[Literal, Literal]] = []
        for row in range(len(rows)):
            self._images.append({v: row * len(design.names) + v for v in range(1, len(design.names))})
        if not free_inputs:
            self._fix_inputs(roots)
        for image in self._images:
            self._encoder.circuit.transfer(design.circuit, roots, image)
        self.output_switches = [self.new_switch() for _ in design.outputs]
        self.row_switches = [self.new_switch() for _ in rows]
        self.is_right = [[self._agrees(output, row) for output in design.outputs] for row in range(len(rows))]
        for row_switch, literals in zip(self.row_switches, self.is_right, strict=True):
            for switch, literal in zip(self.output_switches, literals, strict=True):
                self.solver.add_clause([-row_switch, -switch, literal])

    def _agrees(self, output: Output, row: int) -> int:
        wrong = self._encoder.circuit.xor(self._copy(output.design, row), self._copy(output.specification, row))
        return self._encoder.literals([-wrong])[0]

    def _fix_inputs(self, roots: list[Literal]) -> None:
        """Most of a large design does not depend on a box, and is simulated once for all rows."""
        circuit, values = self.design.circuit, columns_of(self.rows, self.design.inputs)
        fixed, loose = split_at_boxes(circuit, roots, self.design.inputs)
        simulate(circuit, fixed, values, (1 << len(self.rows)) - 1)
        read = {abs(x) for x in roots}.union(abs(x) for gate in loose for x in circuit.inputs[gate])
        for node in read.intersection(values):
            for row, image in enumerate(self._images):
                image[node] = TRUE if has(values[node], row) else FALSE

    def _copy(self, signal: Literal, row: int) -> Literal:
        return self._images[row][signal] if signal > 0 else -self._images[row][-signal]

    def literal(self, signal: Literal, row: int) -> int:
        return self._encoder.literals([self._copy(signal, row)])[0]

    def new_switch(self) -> int:
        return self._encoder.fresh()

    def at_most(self, literals: list[int], most: int) -> list[list[int]]:
        """Clauses, which are left to the caller to add."""
        limit = CardEnc.atmost(literals, most, top_id=self._encoder.count)
        self._encoder.count = max(self._encoder.count, limit.nv)
        clauses: list[list[int]] = limit.clauses
        return clauses

    def ties(self) -> Iterator[Tie]:
        circuit = self._encoder.circuit
        for boxes in modules(self.design):
            uses = [Use(box, row) for row in range(len(self.rows)) for box in boxes]
            seen = {use: [self._copy(x, use.row) for x in self._pins[use.box]] for use in uses}
            for first, second in combinations(uses, 2):
                pairs = list(zip(seen[first], seen[second], strict=True))
                if not any(x == -z for x, z in pairs):
                    same = circuit.conjoin([-circuit.xor(x, z) for x, z in pairs if x != z])
                    yield Tie(first, second, self._encoder.literals([same])[0])

    def answers(self, use: Use) -> list[int]:
        return [self.literal(y, use.row) for y in self.design.boxes[use.box].outputs]

    def tie(self, tie: Tie, unless: Sequence[int] = (), port: int | None = None) -> None:
        """Make the two uses answer the same if they see the same: on the output numbered `port`, or on all."""
        pairs = list(zip(self.answers(tie.first), self.answers(tie.second), strict=True))
        for y, z in pairs if port is None else [pairs[port]]:
            self.solver.add_clause([*unless, -tie.same, y, -z])
            self.solver.add_clause([*unless, -tie.same, -y, z])


def tied_trial(design: Design, rows: Sequence[VariableSet], watched: Iterable[Literal] = ()) -> Trial:
    trial = Trial(design, rows, watched)
    for tie in trial.ties():
        trial.tie(tie)
    return trial

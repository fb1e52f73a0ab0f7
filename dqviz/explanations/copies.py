"""A conflict in a SAT solver: a copy of the matrix for each row, with a switch on everything that could be to blame."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from dqviz.backends.sat import Encoder, new_solver
from dqviz.explanations.parts import Parts
from dqviz.formula.bits import has, members
from dqviz.formula.circuit import Circuit
from dqviz.formula.types import Variable, VariableSet

_MOST_COPIED_GATES = 400_000  # A guess at what can be encoded within the time of an explanation.


def is_affordable(parts: Parts, rows: Sequence[VariableSet]) -> bool:
    return 0 < len(rows) * len(parts.circuit.inputs) <= _MOST_COPIED_GATES


class Copies:
    """Switches are the solver's literals, to be assumed."""

    def __init__(self, parts: Parts, rows: Sequence[VariableSet]) -> None:
        self.solver, self.rows, self._prefix = new_solver(), rows, parts.prefix
        encoder = self._encoder = Encoder(Circuit(), self.solver.add_clause)
        variables, width = parts.prefix.variables(), len(parts.prefix.names)
        self.part_switches = [encoder.fresh() for _ in parts.literals]
        self.row_switches = [encoder.fresh() for _ in rows]
        self.literal: list[dict[Variable, int]] = []  # Of each variable in each row.
        for row, row_switch in enumerate(self.row_switches):
            image = {variable: row * width + variable for variable in variables}
            self.literal.append(dict(zip(variables, encoder.literals(image.values()), strict=True)))
            copies = encoder.circuit.transfer(parts.circuit, parts.literals, image)
            for switch, literal in zip(self.part_switches, copies, strict=True):
                encoder.require(literal, (-switch, -row_switch))
        self.cells: dict[int, tuple[int, Variable]] = {}  # The switch that gives a universal its value in a row.
        for row, assignment in enumerate(rows):
            for x in members(parts.prefix.universals):
                literal = self.literal[row][x]
                self.cells[literal if has(assignment, x) else -literal] = (row, x)

    def new_switch(self) -> int:
        return self._encoder.fresh()

    def agreeing(self) -> Iterable[tuple[Variable, list[int]]]:
        """Each existential with each group of rows in which it sees the same."""
        for dependencies, existentials in self._prefix.classes().items():
            groups = defaultdict[VariableSet, list[int]](list)
            for row, assignment in enumerate(self.rows):
                groups[assignment & dependencies].append(row)
            for group in groups.values():
                if len(group) > 1:
                    yield from ((y, group) for y in existentials)

    def link(self, y: Variable, first: int, second: int, unless: Sequence[int] = ()) -> None:
        """Make `y` the same in two rows."""
        for sign in (1, -1):
            self.solver.add_clause([*unless, sign * self.literal[first][y], -sign * self.literal[second][y]])

    def fix(self, switches: Iterable[int]) -> None:
        for switch in switches:
            self.solver.add_clause([switch])

"""Copies of the matrix under the universal assignments seen so far.

The variables are table rows (y, assignment of D_y), shared between the copies, and
between twins. If the copies cannot all be satisfied, the formula is false.
"""

from dqviz.backends.sat import Encoder, new_solver
from dqviz.engines.twins import Twin, signed
from dqviz.formula.bits import members
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import VariableSet

Row = tuple[int, int]  # An existential, and the mask of its true dependencies.

_MOST_RELAXATIONS = 8


class Abstraction:
    def __init__(self, formula: Prenex, twins: list[Twin], track_assignments: bool) -> None:
        self._formula, self.twins = formula, twins
        copies = {twin.copy for twin in twins}
        self.originals = {y: mask for y, mask in formula.prefix.dependencies.items() if y not in copies}
        self._gates = [(gate, formula.circuit.inputs[gate]) for gate in formula.circuit.cone([formula.root])]
        self._universals = members(formula.prefix.universals)
        self._solver = new_solver()
        self._encoder = Encoder(Circuit(), self._solver.add_clause)
        self._node_of: dict[Row, int] = {}
        self._track_assignments = track_assignments
        self._selectors: dict[int, int] = {}
        self.assignments: list[VariableSet] = []
        self.rows: dict[Row, int] = {}  # The solver's variable for each row in use.

    def add(self, assignment: VariableSet) -> list[Row]:
        """Add the copy for `assignment`, and return the rows that it uses for the first time."""
        image = {x: TRUE if assignment >> x & 1 else FALSE for x in self._universals}
        rows = [(y, assignment & dependencies) for y, dependencies in self.originals.items()]
        for row in rows:
            image[row[0]] = self._node_of.setdefault(row, len(self._node_of) + 1)
        for twin in self.twins:
            rows.append(row := (abs(twin.original), twin.row(assignment)))
            image[twin.copy] = signed(twin.original, self._node_of.setdefault(row, len(self._node_of) + 1))
        image.update({-variable: -literal for variable, literal in image.items()})
        conjoin, lookup = self._encoder.circuit.conjoin, image.__getitem__
        for gate, inputs in self._gates:
            image[gate] = literal = conjoin(map(lookup, inputs))
            image[-gate] = -literal
        guard = []
        if self._track_assignments:
            guard = [-self._encoder.fresh()]
            self._selectors[-guard[0]] = assignment
        self._encoder.require(image[self._formula.root], guard)
        self.assignments.append(assignment)
        number = self._encoder.number
        new = [row for row in dict.fromkeys(rows) if row not in self.rows and self._node_of[row] in number]
        self.rows.update((row, number[self._node_of[row]]) for row in new)
        return new

    def solve(self, preferred: list[int]) -> list[int] | None:
        """A model that keeps many of the literals `preferred`, the earlier ones first; None if there is none."""
        selectors = list(self._selectors)
        for relaxations in range(_MOST_RELAXATIONS + 1):
            if self._solver.solve(assumptions=selectors + preferred):
                return list(self._solver.get_model())
            core = set(self._solver.get_core() or ())
            blamed = [literal for literal in preferred if literal in core]
            if not blamed:
                return None
            dropped = set(blamed[-1:] if relaxations < _MOST_RELAXATIONS // 2 else blamed)
            preferred = [literal for literal in preferred if literal not in dropped]
        return list(self._solver.get_model()) if self._solver.solve(assumptions=selectors) else None

    def conflicting_assignments(self, most_attempts: int) -> list[int]:
        """After `solve` found no model: a small part of the assignments that has none either."""
        core = list(self._solver.get_core() or self._selectors)
        for selector in core[:most_attempts]:
            if selector in core and not self._solver.solve(assumptions=[other for other in core if other != selector]):
                core = list(self._solver.get_core() or core)
        return [self._selectors[selector] for selector in sorted(core)]

"""Copies of the matrix under the universal assignments seen so far.

The variables are the cells of the existentials' tables, shared between the copies, and
between twins. If the copies cannot all be satisfied, the formula is false.
"""

from collections.abc import Mapping

from dqviz.backends.sat import Encoder, new_solver
from dqviz.engines.instantiation.cells import Cell, Cells
from dqviz.engines.instantiation.wires import Wires, wired
from dqviz.engines.twins import Twin, signed
from dqviz.formula.bits import mask_of
from dqviz.formula.circuit import Circuit
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable, VariableSet

_MOST_RELAXATIONS = 8  # SAT calls that keep most preferred values, before one that keeps none. A guess.


class Abstraction:
    def __init__(self, formula: Prenex, twins: list[Twin], wires: Wires, *, track_assignments: bool) -> None:
        assert not (twins and wires), "a twin's row is taken from constants"
        self._formula, self.twins, self._wires, self._wire_mask = formula, twins, wires, mask_of(wires)
        copies = {twin.copy for twin in twins}
        self.originals = {y: mask for y, mask in formula.prefix.dependencies.items() if y not in copies}
        self._gates = [(gate, formula.circuit.inputs[gate]) for gate in formula.circuit.cone([formula.root])]
        self._solver = new_solver()
        self._encoder = Encoder(Circuit(), self._solver.add_clause)
        self.cells = Cells(self.originals, self._encoder)
        self._track_assignments = track_assignments
        self._selectors: dict[int, int] = {}
        self.assignments: list[VariableSet] = []

    def add(self, assignment: VariableSet) -> list[Cell]:
        """Add the copy for `assignment`, and return the cells that it uses for the first time."""

        def applied(y: Variable, terms: Mapping[Variable, Literal]) -> Literal:
            if self.originals[y] & self._wire_mask:
                return self.cells.at_terms(y, terms, assignment)
            return self.cells.at_row(y, assignment & self.originals[y])

        image = wired(self._formula, self._wires, assignment, self._encoder.circuit, applied)
        image.update({y: applied(y, image) for y in self.originals})
        for twin in self.twins:
            image[twin.copy] = signed(twin.original, self.cells.at_row(abs(twin.original), twin.row(assignment)))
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
        return self.cells.newly_used()

    def solve(self, preferred: list[int]) -> list[int] | None:
        """A model that keeps many of the literals `preferred`, the earlier ones first; None if there is none."""
        while True:
            model = self._solve(preferred)
            if model is None or self.cells.place(model):
                return model
            preferred = [literal for literal in preferred if model[abs(literal) - 1] == literal]

    def _solve(self, preferred: list[int]) -> list[int] | None:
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

"""What a CNF demands under each row of a conflict, as clauses over the entries of Skolem functions' tables."""

from typing import NamedTuple

from dqviz.formula.bits import has, members
from dqviz.formula.prenex import Clause, Cnf, has_repeated_variable
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.proofs.propagation import Propagated, Propagator


class Cell(NamedTuple):
    """The value of an existential where just the `true` ones of its dependencies hold."""

    existential: Variable
    true: VariableSet


class Origin(NamedTuple):
    row: VariableSet
    clause: Clause  # Of the CNF, or a literal that the row forces.


class Instances:
    """A cell is costly in a proof, so what a row forces gets one only if another row may share it."""

    def __init__(self, cnf: Cnf, rows: list[VariableSet]) -> None:
        self.cells: dict[Cell, int] = {}  # Numbered from 1, in order.
        self.origins: dict[Clause, Origin] = {}  # Each key, a clause over cells, follows by unit propagation.
        self._prefix = cnf.prefix
        self._clauses = [clause for clause in cnf.clauses if not has_repeated_variable(clause)]
        self._propagator = Propagator(self._clauses)
        dependencies = cnf.prefix.dependencies
        shared_sets = {mask for mask in set(dependencies.values()) if len({row & mask for row in rows}) < len(rows)}
        shared = {y for y, mask in dependencies.items() if mask in shared_sets}
        for row in rows:
            true, falsified = self._under(row)
            if falsified is not None:
                self.origins = {(): Origin(row, ())}
                return
            units = [(literal,) for literal in true if abs(literal) in shared]
            for clause in units + [clause for clause in self._clauses if true.keys().isdisjoint(clause)]:
                over_cells = tuple(self._numbered(literal, row) for literal in clause if -literal not in true)
                self.origins.setdefault(over_cells, Origin(row, clause))

    def _numbered(self, literal: Literal, row: VariableSet) -> int:
        cell = Cell(abs(literal), row & self._prefix.dependencies[abs(literal)])
        index = self.cells.setdefault(cell, len(self.cells) + 1)
        return index if literal > 0 else -index

    def _under(self, row: VariableSet) -> Propagated:
        return self._propagator.under(x if has(row, x) else -x for x in members(self._prefix.universals))

    def forced_for(self, row: VariableSet, clauses: list[Clause]) -> list[Literal]:
        """The CNF's literals that `row` forces on the way to its `clauses`, in order."""
        propagated = self._under(row)
        wanted = (sign * x for clause in clauses for x in self.origins[clause].clause for sign in (1, -1))
        return list(self._propagator.steps_to(propagated, wanted))

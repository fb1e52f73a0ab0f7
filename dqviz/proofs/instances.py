"""What a CNF demands under each row of a conflict, as clauses over the entries of Skolem functions' tables."""

from typing import NamedTuple

from dqviz.formula.bits import has, members
from dqviz.formula.prenex import Clause, Cnf
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.proofs.propagation import Propagator


class Cell(NamedTuple):
    """The value of an existential where just the `true` ones of its dependencies hold."""

    existential: Variable
    true: VariableSet


class Instances(NamedTuple):
    cells: list[Cell]  # The clauses number them from 1.
    row_of: dict[Clause, VariableSet]  # Each clause follows from the CNF and its row by unit propagation.


def instances_of(cnf: Cnf, rows: list[VariableSet]) -> Instances:
    """A cell is costly in a proof, so what a row forces gets one only if another row may share it."""
    dependencies, universals = cnf.prefix.dependencies, members(cnf.prefix.universals)
    clauses = [clause for clause in cnf.clauses if len(set(map(abs, clause))) == len(clause)]
    propagator = Propagator(clauses)
    is_shared = {mask: len({row & mask for row in rows}) < len(rows) for mask in set(dependencies.values())}
    number: dict[Cell, int] = {}
    row_of: dict[Clause, VariableSet] = {}

    def numbered(literal: Literal, row: VariableSet) -> int:
        cell = Cell(abs(literal), row & dependencies[abs(literal)])
        index = number.setdefault(cell, len(number) + 1)
        return index if literal > 0 else -index

    for row in rows:
        true, falsified = propagator.under(x if has(row, x) else -x for x in universals)
        if falsified is not None:
            return Instances([], {(): row})
        forced = list(true)[len(universals) :]
        units = [[literal] for literal in forced if is_shared[dependencies[abs(literal)]]]
        left = [[x for x in clause if -x not in true] for clause in clauses if true.keys().isdisjoint(clause)]
        for literals in units + left:
            row_of.setdefault(tuple(numbered(literal, row) for literal in literals), row)
    return Instances(list(number), row_of)

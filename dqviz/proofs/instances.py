"""What a CNF demands under each row of a conflict, as clauses over the entries of Skolem functions' tables."""

from collections import Counter, defaultdict
from typing import NamedTuple

from dqviz.backends.sat import new_solver
from dqviz.formula.bits import has, members
from dqviz.formula.prenex import Clause, Cnf
from dqviz.formula.types import Literal, Variable, VariableSet

_CONFLICTS_FOR_A_CORE = 20_000  # Beyond that the lemmas are most of the proof, and a core saves little. A guess.


class Cell(NamedTuple):
    """The value of an existential where just the `true` ones of its dependencies hold."""

    existential: Variable
    true: VariableSet


class Instances(NamedTuple):
    cells: list[Cell]  # The clauses number them from 1.
    clauses: dict[VariableSet, list[Clause]]  # By row. Each follows from the CNF and its row by unit propagation.


def needed_instances(cnf: Cnf, rows: list[VariableSet]) -> Instances:
    """Few clauses that contradict each other. Each cell costs a proof as many literals as it has dependencies."""
    dependencies, propagator = cnf.prefix.dependencies, _Propagator(cnf)
    number: dict[Cell, int] = {}
    row_of: dict[Clause, VariableSet] = {}

    def numbered(literal: Literal, row: VariableSet) -> int:
        cell = Cell(abs(literal), row & dependencies[abs(literal)])
        index = number.setdefault(cell, len(number) + 1)
        return index if literal > 0 else -index

    is_shared = {mask: len({row & mask for row in rows}) < len(rows) for mask in set(dependencies.values())}
    for row in rows:
        forced, left = propagator.under(row)
        units = [(literal,) for literal in forced if is_shared[dependencies[abs(literal)]]]
        for clause in units + left:
            row_of.setdefault(tuple(numbered(literal, row) for literal in clause), row)
    clauses = defaultdict(list)
    for clause in _core(list(row_of), len(number)):
        clauses[row_of[clause]].append(clause)
    return Instances(list(number), clauses)


def _core(clauses: list[Clause], variables: int) -> list[Clause]:
    if () in clauses:
        return [()]
    selectors = list(range(variables + 1, variables + 1 + len(clauses)))
    with new_solver() as solver:
        for selector, clause in zip(selectors, clauses, strict=True):
            solver.add_clause([-selector, *clause])
        solver.conf_budget(_CONFLICTS_FOR_A_CORE)
        if solver.solve_limited(selectors) is not False:
            return clauses
        return [clauses[selector - variables - 1] for selector in sorted(solver.get_core())]


class _Propagator:
    def __init__(self, cnf: Cnf) -> None:
        self._universals = members(cnf.prefix.universals)
        self._clauses = [clause for clause in cnf.clauses if len(set(map(abs, clause))) == len(clause)]
        self._containing: defaultdict[Literal, list[int]] = defaultdict(list)
        for index, clause in enumerate(self._clauses):
            for literal in clause:
                self._containing[literal].append(index)

    def under(self, row: VariableSet) -> tuple[list[Literal], list[Clause]]:
        """The existential literals that `row` forces, and what is left of the clauses."""
        clauses = self._clauses
        given = [x if has(row, x) else -x for x in self._universals]
        units = [clause[0] for clause in clauses if len(clause) == 1]
        trail = list(dict.fromkeys(given + units))
        true, false_literals = set(trail), Counter[int]()
        for literal in trail:  # It grows on the way.
            for index in self._containing[-literal]:
                false_literals[index] += 1
                if false_literals[index] == len(clauses[index]):
                    return [], [()]
                if false_literals[index] == len(clauses[index]) - 1:
                    forced = [other for other in clauses[index] if other not in true and -other not in true]
                    true.update(forced)
                    trail += forced
        unsatisfied = (clause for clause in clauses if true.isdisjoint(clause))
        return trail[len(given) :], [tuple(x for x in clause if -x not in true) for clause in unsatisfied]

"""The expansion engine: one propositional formula for all assignments of the universals.

Its variables are the table rows (y, assignment of D_y), and twins share one table. A gate
is copied once for each assignment of the universals that it can vary with. A top-level clause
is copied only for the assignments that falsify its own universal literals. The size is known
beforehand.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from dqviz.backends.sat import Encoder, new_solver
from dqviz.engines.local_search import walk
from dqviz.engines.outcome import Action, Outcome, Report
from dqviz.engines.parity import has_parity_conflict
from dqviz.engines.tables import function_of_rows
from dqviz.engines.twins import Twin, find_twins, signed
from dqviz.formula.bits import mask_of, members, only, union
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Literal, VariableSet
from dqviz.options import Options
from dqviz.preprocess.simplify import simplify_cnf

MOST_LITERALS = 60_000_000  # A guess at what fits in a few gigabytes.
_FIRST_CONFLICTS = 5_000  # A guess at what tells an easy formula from a hard one.
_MOST_CLAUSES_TO_SIMPLIFY = 60_000  # A guess at what the budget of preprocessing covers.

_Table = dict[int, int]  # A literal of the expansion for each assignment.
_Search = Callable[[Sequence[Sequence[int]]], list[int] | None]


class _Clause(NamedTuple):
    fixed: VariableSet  # The universals that are true where the clause's universal literals are false.
    varying: VariableSet
    literals: list[Literal]


class Plan:
    def __init__(self, formula: Prenex) -> None:
        circuit, prefix = formula.circuit, formula.prefix
        self.formula = formula
        self.reach = {v: prefix.reach(v) for v in circuit.support([formula.root])}
        clauses = [circuit.disjuncts(conjunct) for conjunct in circuit.conjuncts(formula.root)]
        self.gates = circuit.cone(x for clause in clauses for x in clause)
        for gate in self.gates:
            self.reach[gate] = union(self.reach[abs(x)] for x in circuit.inputs[gate])
        self.clauses = []
        for clause in clauses:
            universal = {x for x in clause if abs(x) < TRUE and abs(x) not in prefix.dependencies}
            if not any(-x in universal for x in universal):
                rest = [x for x in clause if x not in universal]
                varying = union(self.reach[abs(x)] for x in rest) & ~mask_of(map(abs, universal))
                self.clauses.append(_Clause(mask_of(-x for x in universal if x < 0), varying, rest))

    def size(self) -> int:
        """The number of literals in the expansion, before constants are propagated."""
        inputs = self.formula.circuit.inputs
        in_gates = sum(len(inputs[gate]) * 2 ** self.reach[gate].bit_count() for gate in self.gates)
        return in_gates + sum((len(clause.literals) + 1) * 2 ** clause.varying.bit_count() for clause in self.clauses)


class _Rows(_Table):
    """The table of an existential, with a new variable for each row that is asked for."""

    def __init__(self, counter: list[int]) -> None:
        self._counter = counter

    def __missing__(self, row: int) -> int:
        self._counter[0] += 1
        self[row] = self._counter[0]
        return self._counter[0]


class _TwinRows(_Table):
    def __init__(self, twin: Twin, original: _Table) -> None:
        self._twin, self._original = twin, original

    def __missing__(self, row: int) -> int:
        self[row] = signed(self._twin.original, self._original[self._twin.row(row)])
        return self[row]


def _assignments(universals: VariableSet) -> list[int]:
    found = [0]
    for x in members(universals):
        bit = only(x)
        found += [assignment | bit for assignment in found]
    return found


def solve_by_expansion(formula: Prenex, options: Options, report: Report) -> Outcome:
    return _solve(formula, report, _search)


def solve_by_local_search(formula: Prenex, report: Report) -> Outcome:
    outcome = _solve(formula, report, walk)
    return outcome if outcome.verdict else Outcome(None, note="it found no solution")


def _solve(formula: Prenex, report: Report, search: _Search) -> Outcome:
    """False where `search` finds no model."""
    plan = Plan(formula)
    if (size := plan.size()) > MOST_LITERALS:
        return Outcome(None, note=f"the expansion would have about 2^{size.bit_length()} literals")
    clauses: list[Sequence[int]] = []
    encoder = Encoder(Circuit(), clauses.append)
    twins = find_twins(formula)
    rows = _expand(plan, twins, encoder, report)
    report(Action("SAT call", {"clauses": len(clauses), "SAT variables": encoder.count}))
    model = _find_model(clauses, encoder.count, search)
    if model is None:
        return Outcome(verdict=False)

    def skolem() -> Reconstruction:
        circuit, functions = Circuit(), {}
        for y, table in rows.items():
            values = {row: encoder.is_true(model, node) for row, node in table.items() if node in encoder.number}
            functions[y] = function_of_rows(circuit, plan.reach[y], values)
        functions |= {twin.copy: twin.function(circuit, functions[abs(twin.original)]) for twin in twins}
        return Reconstruction([(circuit, functions)])

    return Outcome(verdict=True, skolem=skolem)


def _expand(plan: Plan, twins: list[Twin], encoder: Encoder, report: Report) -> dict[int, _Table]:
    circuit, prefix, reach = plan.formula.circuit, plan.formula.prefix, plan.reach
    counter = [0]
    rows: dict[int, _Table] = {y: _Rows(counter) for y in prefix.dependencies if y in reach}
    tables = {**rows, **{x: {0: FALSE, only(x): TRUE} for x in members(prefix.universals)}}
    for twin in twins:
        tables[twin.copy] = _TwinRows(twin, rows[abs(twin.original)])
        del rows[twin.copy]
    conjoin = encoder.circuit.conjoin

    def conjunctions(literals: Sequence[Literal], assignments: list[VariableSet]) -> list[int]:
        columns = []
        for literal in literals:
            table, mask, sign = tables[abs(literal)], reach[abs(literal)], 1 if literal > 0 else -1
            columns.append([sign * table[assignment & mask] for assignment in assignments])
        return list(map(conjoin, zip(*columns, strict=True))) if columns else [TRUE] * len(assignments)

    for done, gate in enumerate(plan.gates):
        assignments = _assignments(reach[gate])
        tables[gate] = dict(zip(assignments, conjunctions(circuit.inputs[gate], assignments), strict=True))
        report(Action("expanded gate", {"gates left": len(plan.gates) - done, "table rows": counter[0]}))
    for clause in plan.clauses:
        assignments = [clause.fixed | assignment for assignment in _assignments(clause.varying)]
        for falsified in dict.fromkeys(conjunctions([-x for x in clause.literals], assignments)):
            encoder.require(-falsified)
    return rows


def _find_model(clauses: list[Sequence[int]], variables: int, search: _Search) -> list[int] | None:
    """Easy formulas end within a few conflicts; only the others are worth more effort."""
    if not clauses:
        return []
    with new_solver() as solver:
        solver.append_formula(clauses)
        solver.conf_budget(_FIRST_CONFLICTS)
        satisfiable = solver.solve_limited()
        if satisfiable is not None:
            return list(solver.get_model()) if satisfiable else None
    if len(clauses) > _MOST_CLAUSES_TO_SIMPLIFY:
        return search(clauses)
    return simplify_and_search(clauses, variables, search)


def simplify_and_search(clauses: list[Sequence[int]], variables: int, search: _Search) -> list[int] | None:
    # Helper variables that split long clauses slow the search and hide XORs, until they are resolved away.
    prefix = Prefix([""] * (variables + 1), 0, dict.fromkeys(range(1, variables + 1), 0))
    options = Options(one_sided_gates=False, semantic_gates=False, preprocess_budget=2)
    simplified = simplify_cnf(Cnf(prefix, list(map(tuple, clauses))), options)
    rest = simplified.cnf.clauses
    if () in rest or has_parity_conflict(clauses) or has_parity_conflict(rest):
        return None
    model = search(rest)
    if model is None:
        return None
    values = Reconstruction([(Circuit(), {abs(x): TRUE if x > 0 else FALSE for x in model})])
    _, constants = simplified.reconstruction.followed_by(values).functions(prefix.dependencies, 0)
    return [variable if value == TRUE else -variable for variable, value in constants.items()]


def _search(clauses: Sequence[Sequence[int]]) -> list[int] | None:
    if not clauses:
        return []
    with new_solver("kissat404") as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return list(solver.get_model()) if solver.solve() else None

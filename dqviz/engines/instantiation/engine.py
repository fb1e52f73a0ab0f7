"""The loop of the instantiation engine.

"False" rests only on copies of the matrix, and "true" only on concrete functions that the
verifier cannot break. Generalization is a guess between the two, and cannot cause a wrong
verdict. The candidates agree with a model of all copies, so each counterexample is new.
"""

from collections import defaultdict
from collections.abc import Iterable

from dqviz.engines.instantiation.abstraction import Abstraction, Row
from dqviz.engines.instantiation.decision_list import DecisionList, apply_rules
from dqviz.engines.instantiation.verifier import Verifier
from dqviz.engines.outcome import Action, Outcome, Report, ignore
from dqviz.engines.twins import find_twins, inverse
from dqviz.formula.bits import mask_of, union
from dqviz.formula.circuit import Circuit
from dqviz.formula.prenex import Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Literal, VariableSet
from dqviz.options import Options

_MOST_SHRINKING_ATTEMPTS = 200


def solve_by_instantiation(formula: Prenex, options: Options, report: Report) -> Outcome:
    formula = formula.without_unused_existentials()
    abstraction = Abstraction(formula, find_twins(formula), track_assignments=False)
    candidates = _refine(formula, abstraction, options, report, ())
    if candidates is None:
        return Outcome(False, assignments=abstraction.assignments + _where_twins_meet(abstraction))

    def skolem() -> Reconstruction:
        circuit = Circuit()
        functions = {y: apply_rules(circuit, candidate.rules) for y, candidate in candidates.items()}
        functions |= {twin.copy: twin.function(circuit, functions[abs(twin.original)]) for twin in abstraction.twins}
        return Reconstruction([(circuit, functions)])

    return Outcome(True, skolem)


def _where_twins_meet(abstraction: Abstraction) -> list[VariableSet]:
    """The assignments that tie the rows of twins together, which a conflict has to spell out."""
    ties = defaultdict(list)
    for twin in abstraction.twins:
        ties[abs(twin.original)].append(inverse(twin))
    return list({row | union(tie.row(row) for tie in ties[y]) for y, row in abstraction.rows if y in ties})


def find_conflict(formula: Prenex, options: Options, hints: Iterable[VariableSet]) -> list[int] | None:
    """Few universal assignments that cannot all be satisfied, starting from `hints`; None if the formula is true."""
    formula = formula.without_unused_existentials()
    abstraction = Abstraction(formula, [], track_assignments=True)
    if _refine(formula, abstraction, options, ignore, hints) is not None:
        return None
    return abstraction.conflicting_assignments(_MOST_SHRINKING_ATTEMPTS)


def _refine(
    formula: Prenex, abstraction: Abstraction, options: Options, report: Report, hints: Iterable[VariableSet]
) -> dict[int, DecisionList] | None:
    candidates = {y: DecisionList(mask, options.generalize) for y, mask in abstraction.originals.items()}
    verifier = Verifier(formula, candidates, abstraction.twins)
    rows: list[Row] = []
    literals: list[Literal] = []  # For each of `rows`, the abstraction's literal that the candidate makes true.
    assignments = list(hints)
    while True:
        for assignment in assignments:
            for y, row in abstraction.add(assignment):
                rows.append((y, row))
                literals.append(abstraction.rows[y, row] * (1 if candidates[y].add_row(row) else -1))
        if assignments:
            model = abstraction.solve(literals)
            if model is None:
                return None
            flipped = defaultdict(list)
            for index in [index for index, literal in enumerate(literals) if model[abs(literal) - 1] != literal]:
                literals[index] = -literals[index]
                flipped[rows[index][0]].append(rows[index][1])
            for y, changed in flipped.items():
                candidates[y].flip(changed)
            verifier.update(flipped)
            sizes = {"counterexamples": len(abstraction.assignments), "table rows": len(rows)}
            report(Action("counterexample", sizes, mask_of(flipped)))
        counterexample = verifier.counterexample()
        if counterexample is None:
            return candidates
        assignments = [counterexample]

"""The loop of the instantiation engine.

"False" rests only on copies of the matrix, and "true" only on concrete functions that the
verifier cannot break. Generalization is a guess between the two, and cannot cause a wrong
verdict. The candidates agree with a model of all copies, so each counterexample is new.
"""

from collections import defaultdict
from collections.abc import Iterable

from dqviz.callbacks import ignore
from dqviz.engines.instantiation.abstraction import Abstraction
from dqviz.engines.instantiation.cells import Cell
from dqviz.engines.instantiation.decision_list import DecisionList, apply_rules
from dqviz.engines.instantiation.flow import Candidates, is_large_design
from dqviz.engines.instantiation.sweeping_verifier import SweepingVerifier
from dqviz.engines.instantiation.verifier import Verifier
from dqviz.engines.instantiation.wires import Wires, find_wires
from dqviz.engines.outcome import Action, Outcome, Report
from dqviz.engines.twins import find_twins, inverse
from dqviz.formula.bits import mask_of, union
from dqviz.formula.circuit import Circuit
from dqviz.formula.prenex import Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Literal, VariableSet
from dqviz.options import Options

_MOST_SHRINKING_ATTEMPTS = 200  # SAT calls. Nobody reads a longer conflict row by row.


def solve_by_instantiation(formula: Prenex, options: Options, report: Report, *, sweeping: bool = False) -> Outcome:
    formula = formula.without_unused_existentials()
    twins = [] if sweeping else find_twins(formula)
    abstraction = Abstraction(formula, twins, {} if twins else find_wires(formula), track_assignments=False)
    candidates = _refine(formula, abstraction, options, report, (), sweeping=sweeping)
    if candidates is None:
        return Outcome(verdict=False, assignments=abstraction.assignments + _where_twins_meet(abstraction))

    def skolem() -> Reconstruction:
        circuit = Circuit()
        functions = {y: apply_rules(circuit, candidate.rules) for y, candidate in candidates.items()}
        functions |= {twin.copy: twin.function(circuit, functions[abs(twin.original)]) for twin in abstraction.twins}
        return Reconstruction([(circuit, functions)])

    return Outcome(verdict=True, skolem=skolem)


def _where_twins_meet(abstraction: Abstraction) -> list[VariableSet]:
    """The assignments that tie the rows of twins together, which a conflict has to spell out."""
    ties = defaultdict(list)
    for twin in abstraction.twins:
        ties[abs(twin.original)].append(inverse(twin))
    return list({row | union(tie.row(row) for tie in ties[y]) for y, row in abstraction.cells.rows if y in ties})


def find_conflict(formula: Prenex, options: Options, hints: Iterable[VariableSet], wires: Wires) -> list[VariableSet]:
    """For a false formula, few assignments whose copies cannot all be satisfied, starting from `hints`."""
    formula = formula.without_unused_existentials()
    abstraction = Abstraction(formula, [], wires, track_assignments=True)
    if _refine(formula, abstraction, options, ignore, hints, sweeping=is_large_design(formula)) is not None:
        raise AssertionError("the search for a conflict found the formula true")
    return abstraction.conflicting_assignments(_MOST_SHRINKING_ATTEMPTS)


def _refine(
    formula: Prenex,
    abstraction: Abstraction,
    options: Options,
    report: Report,
    hints: Iterable[VariableSet],
    *,
    sweeping: bool,
) -> Candidates | None:
    candidates = {y: DecisionList(mask, generalize=options.generalize) for y, mask in abstraction.originals.items()}
    verifier = SweepingVerifier(formula, candidates) if sweeping else Verifier(formula, candidates, abstraction.twins)
    cells: list[Cell] = []
    literals: list[Literal] = []  # For each of `cells`, the abstraction's literal that the candidate makes true.
    assignments = list(hints)
    while True:
        for assignment in assignments:
            for cell in abstraction.add(assignment):
                cells.append(cell)
                literals.append(cell.variable if candidates[cell.y].add_row(cell.row) else -cell.variable)
        if assignments:
            model = abstraction.solve(literals)
            if model is None:
                return None
            differing = [index for index, literal in enumerate(literals) if model[abs(literal) - 1] != literal]
            for index in differing:
                literals[index] = -literals[index]
            flipped = defaultdict(set)
            for cell in [*map(cells.__getitem__, differing), *abstraction.cells.open]:
                if candidates[cell.y].add_row(cell.row) != (model[cell.variable - 1] > 0):
                    flipped[cell.y].add(cell.row)
            for y, changed in flipped.items():
                candidates[y].flip(changed)
            verifier.update(flipped)
            sizes = {"counterexamples": len(abstraction.assignments), "table rows": len(cells)}
            report(Action("counterexample", sizes, mask_of(flipped)))
        counterexample = verifier.counterexample()
        if counterexample is None:
            return candidates
        assignments = [counterexample]

"""The elimination engine: it carries on from Eliminate, then takes exact steps, bounds and expansions at the root."""

from collections.abc import Iterator

from dqviz.engines.elimination.relaxation import classes_of, decide_by_relaxation
from dqviz.engines.outcome import Action, Outcome, Report
from dqviz.formula.bits import has, members, only, union
from dqviz.formula.types import Variable, VariableSet
from dqviz.localization.bdds.evaluation import Evaluation
from dqviz.localization.bdds.history import reconstruct
from dqviz.localization.bdds.matrix import Matrix
from dqviz.options import Options

_CHEAP_EXPANSION = 40  # Copies of existentials, up to which expanding is tried without bounds. A guess.
_MOST_BOUNDED_CLASSES = 24  # Each class costs a QBF elimination in each pass. A guess.


def solve_by_elimination(evaluation: Evaluation, matrix: Matrix | None, options: Options, report: Report) -> Outcome:
    """Without `matrix`, Eliminate has not reached the root. Skolem functions need an evaluation with a history."""
    manager, history = evaluation.manager, evaluation.history
    for _, size, eliminated in evaluation:
        sizes = {"BDD nodes": size, "gates left": evaluation.nodes_left}
        report(Action("local elimination" if eliminated else "gate", sizes, eliminated))
    verdict = _decide(matrix or evaluation.matrix(), evaluation.fresh, options, report)
    if verdict and history is not None:
        return Outcome(verdict=True, skolem=lambda: reconstruct(manager, history), note=manager.note)
    return Outcome(verdict, note=manager.note)


def _decide(matrix: Matrix, fresh: Iterator[Variable], options: Options, report: Report) -> bool:
    def tell(kind: str, variables: VariableSet) -> None:
        report(Action(kind, {"BDD nodes": matrix.size, "existentials left": matrix.occurring}, variables))

    def simplify() -> None:
        for y in matrix.eliminable():
            tell("elimination", matrix.eliminate(y))

    simplify()
    if matrix.verdict is None and options.bounds and bounds_may_pay(matrix):
        verdict = decide_by_relaxation(matrix)
        if verdict is not None:
            return verdict
    while matrix.verdict is None:
        _, x = _best_expansion(matrix)
        matrix.expand(x, fresh)
        tell("expansion", only(x))
        simplify()
    return matrix.verdict


def bounds_may_pay(matrix: Matrix) -> bool:
    return len(classes_of(matrix)) <= _MOST_BOUNDED_CLASSES and _best_expansion(matrix)[0] > _CHEAP_EXPANSION


def _best_expansion(matrix: Matrix) -> tuple[int, int]:
    """The copies it takes until some class sees all that is left, and the universal to begin with."""
    classes = classes_of(matrix)
    universals = union(classes)

    def copies(target: int) -> int:
        return sum(
            len(existentials) * 2 ** (mask & ~target).bit_count()
            for mask, existentials in classes.items()
            if mask & ~target
        )

    def dependents(x: Variable) -> int:
        return sum(len(existentials) for mask, existentials in classes.items() if has(mask, x))

    # Where nothing is eliminable, some class misses a universal.
    target = min((mask for mask in classes if mask != universals), key=copies)
    return copies(target), min(members(universals & ~target), key=dependents)

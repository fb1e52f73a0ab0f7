"""The two searches for each verdict, and the solver that answers their questions."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

from dqviz.backends.bdd import Manager
from dqviz.explanations.conflict_table import MOST_ROWS, conflict_table
from dqviz.explanations.copies import is_affordable, rows_of
from dqviz.explanations.core import find_core
from dqviz.explanations.dependencies import find_missing, find_unneeded
from dqviz.explanations.findings import Finding
from dqviz.explanations.functions import minimized_functions
from dqviz.explanations.parts import Parts
from dqviz.explanations.shrinking import Answer, Ask
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.options import Options
from dqviz.pipeline.solve import solve

Found = Callable[[Finding], object]


def asking(options: Options) -> Ask:
    # Hundreds of solves follow, and their children would each load these anew.
    Manager(options.bdd, ())
    for module in ("dqviz.pipeline.elimination_run", "dqviz.engines.instantiation.engine"):
        import_module(module)

    def ask(formula: Cnf | Prenex, seconds: float, *, certificate: bool = False) -> Answer:
        solution = solve(formula, replace(options, timeout=seconds), certificate=certificate)
        return Answer(solution.verdict, solution.certificate)

    return ask


def _table_and_missing(parts: Parts, certificate: str | None, ask: Ask, found: Found) -> None:
    rows = rows_of(parts, certificate)
    if len(rows) > MOST_ROWS or is_affordable(parts, rows):
        found(conflict_table(parts, rows))
    find_missing(parts, certificate, ask, found)


def _functions(parts: Parts, certificate: str | None, ask: Ask, found: Found) -> None:
    if certificate:
        found(minimized_functions(parts, certificate))


TASKS: dict[bool, tuple[Callable[[Parts, str | None, Ask, Found], None], ...]] = {
    False: (find_core, _table_and_missing),
    True: (_functions, find_unneeded),
}

"""Runs the CNF techniques to a fixpoint or to the end of the budget.

The budget counts work, not the clock, so that the same file always gives the same graph.
The cheap techniques turn gates into simpler gates. The others would destroy them, so
they leave the clauses of gates alone.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

from dqviz.formula.prenex import Cnf
from dqviz.formula.skolem import Reconstruction
from dqviz.options import Options
from dqviz.preprocess.blocked_clauses import remove_blocked_clauses
from dqviz.preprocess.database import ClauseDatabase
from dqviz.preprocess.dependency_reduction import reduce_dependencies
from dqviz.preprocess.equivalences import substitute_equivalences
from dqviz.preprocess.fates import Fates
from dqviz.preprocess.gates import find_definitions
from dqviz.preprocess.pure_literals import assign_pure_literals
from dqviz.preprocess.subsumption import subsume
from dqviz.preprocess.units import propagate_units
from dqviz.preprocess.universal_reduction import reduce_universals
from dqviz.preprocess.variable_elimination import eliminate_variables

# A unit of work is about one literal visited. The rate, and the weights here and in the techniques, are guesses.
WORK_PER_SECOND = 3_000_000
_GATE_SEARCH_WORK_PER_CLAUSE = 25
_PASS_WORK_PER_EXISTENTIAL = 2

Techniques = dict[str, Callable[[ClauseDatabase], None]]  # By the name of their option.

CHEAP: Techniques = {
    "universal_reduction": reduce_universals,
    "units": propagate_units,
    "pure_literals": assign_pure_literals,
    "equivalences": substitute_equivalences,
}
COSTLY: Techniques = {
    "blocked_clauses": remove_blocked_clauses,
    "variable_elimination": eliminate_variables,
    "dependency_reduction": reduce_dependencies,
    "subsumption": subsume,
}


@dataclass
class Simplified:
    cnf: Cnf
    reconstruction: Reconstruction
    counts: Counter[str]
    fates: Fates


def simplify_cnf(cnf: Cnf, options: Options) -> Simplified:
    if not options.preprocess:
        return Simplified(cnf, Reconstruction(), Counter(), Fates())
    database = ClauseDatabase(cnf, options.preprocess_budget * WORK_PER_SECOND)
    if options.keep_qbf and cnf.prefix.is_linear():
        options = replace(options, dependency_reduction=False)
    _repeat(database, CHEAP, options)
    # Finding the gates to protect is work too, and a large formula may not afford it.
    database.work -= _GATE_SEARCH_WORK_PER_CLAUSE * len(database.clauses)
    if database.work > 0 and not database.refuted:
        indexes = sorted(database.clauses)
        definitions = find_definitions(database.cnf(), options)
        database.protected = {indexes[index] for definition in definitions for index in definition.clauses}
        _repeat(database, COSTLY | CHEAP, options)
    return Simplified(database.cnf(), database.reconstruction, database.counts, database.fates)


def _repeat(database: ClauseDatabase, techniques: Techniques, options: Options) -> None:
    while database.work > 0:
        before = database.counts.total()
        for name, technique in techniques.items():
            if getattr(options, name) and not database.refuted:
                technique(database)
                database.work -= _PASS_WORK_PER_EXISTENTIAL * len(database.prefix.dependencies)
        if database.counts.total() == before:
            return

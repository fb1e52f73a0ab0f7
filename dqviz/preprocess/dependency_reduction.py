"""The reflexive resolution-path dependency scheme for DQBF (Wimmer et al., SAT 2016).

y needs x only if resolution paths lead from x and ¬x to opposite literals of y. Smaller
dependency sets need no repair of Skolem functions.
"""

from dqviz.formula.bits import has, members, without
from dqviz.formula.types import Literal
from dqviz.preprocess.database import ClauseDatabase


def reduce_dependencies(database: ClauseDatabase) -> None:
    dependencies = database.prefix.dependencies
    # A gate that lost a dependency might no longer see its inputs.
    needed_by_gates = 0
    for variable in {abs(literal) for index in database.protected for literal in database.clauses.get(index, ())}:
        needed_by_gates |= dependencies.get(variable, 0)
    for x in members(database.prefix.universals & ~needed_by_gates):
        if database.work <= 0:
            return
        dependents = {y for y, mask in dependencies.items() if has(mask, x)}
        database.work -= len(dependencies)
        positive, negative = _reached(database, x, dependents), _reached(database, -x, dependents)
        for y in sorted(dependents):
            if not ((y in positive and -y in negative) or (-y in positive and y in negative)):
                dependencies[y] = without(dependencies[y], x)
                touched = database.containing(y) + database.containing(-y)
                database.changed += touched  # For universal reduction.
                database.work -= len(touched) + 10
                database.note(y, "independent", (), [x])
                database.counts["removed dependencies"] += 1


def _reached(database: ClauseDatabase, start: int, dependents: set[int]) -> set[int]:
    """The literals at which a resolution path from `start` through `dependents` can end."""
    reached: set[int] = set()
    entries = [start]
    entered_by: dict[int, Literal] = {}  # A second way into a clause adds only the literal of the first.
    while entries:
        entry = entries.pop()
        for index in database.occurrences[entry]:
            literals = (entered_by[index],) if index in entered_by else database.clauses[index]
            entered_by.setdefault(index, entry)
            database.work -= len(literals) + 1
            for literal in literals:
                if literal != entry and literal not in reached and abs(literal) in dependents:
                    reached.add(literal)
                    entries.append(-literal)
    return reached

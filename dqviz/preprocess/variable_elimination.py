"""Bounded variable elimination by resolution, for DQBF (Wimmer et al., SAT 2015).

An existential may go if it sees every variable in its clauses of one polarity: those
clauses then give its Skolem function. It goes only if the clauses do not multiply.
"""

from dqviz.formula.types import Literal, Variable
from dqviz.preprocess.database import ClauseDatabase

_MOST_PAIRS = 400  # A guess: more resolvents than this hardly ever shrink to fewer than their clauses.


def eliminate_variables(database: ClauseDatabase) -> None:
    occurrences = database.occurrences

    def pairs(y: Variable) -> int:
        return len(occurrences[y]) * len(occurrences[-y])

    for y in sorted(filter(database.prefix.is_removable, database.prefix.dependencies), key=pairs):
        if database.work <= 0 or database.refuted:
            return
        if 0 < pairs(y) <= _MOST_PAIRS and database.protected.isdisjoint(occurrences[y] | occurrences[-y]):
            literal = next((literal for literal in (y, -y) if _sees_all(database, literal)), 0)
            if literal:
                _try_to_eliminate(database, literal)


def _sees_all(database: ClauseDatabase, literal: Literal) -> bool:
    clauses = [database.clauses[index] for index in database.occurrences[literal]]
    database.work -= sum(map(len, clauses))
    return all(database.prefix.sees(abs(literal), abs(other)) for clause in clauses for other in clause)


def _try_to_eliminate(database: ClauseDatabase, literal: Literal) -> None:
    own, opposite = database.containing(literal), database.containing(-literal)
    rests = [[other for other in database.clauses[index] if other != literal] for index in own]
    resolvents = []
    for index, rest in zip(own, rests, strict=True):
        clashing = {-other for other in rest}
        for partner in opposite:
            clause = database.clauses[partner]
            database.work -= len(clause)
            if clashing.isdisjoint(clause):
                resolvents.append((rest + [other for other in clause if other != -literal], database.lines[index]))
        if len(resolvents) > len(own) + len(opposite):
            return
    database.counts["resolved variables"] += 1
    database.note(literal, "resolved", own + opposite)
    database.define(literal, -database.circuit.conjoin(map(database.circuit.disjoin, rests)))
    del database.prefix.dependencies[abs(literal)]
    for index in own + opposite:
        database.remove(index)
    for resolvent, line in resolvents:
        database.add(resolvent, line)

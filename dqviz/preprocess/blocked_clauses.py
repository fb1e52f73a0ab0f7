"""Blocked clause elimination for DQBF (Wimmer et al., SAT 2015).

A clause is blocked on an existential literal if every resolvent on it is a tautology by
a variable that the existential sees. Its Skolem function is then repaired by making the
literal true wherever the visible rest of the clause is false.
"""

from dqviz.formula.types import Literal
from dqviz.preprocess.database import ClauseDatabase

_MOST_PARTNERS = 100  # A guess: with more, hardly any clause clashes with them all.


def remove_blocked_clauses(database: ClauseDatabase) -> None:
    pending = dict.fromkeys(sign * y for y in database.prefix.dependencies for sign in (1, -1))
    while pending and database.work > 0:
        literal, _ = pending.popitem()
        if len(database.occurrences[-literal]) <= _MOST_PARTNERS and database.prefix.is_removable(abs(literal)):
            database.work -= len(database.occurrences[literal]) // 8
            for index in sorted(database.occurrences[literal] - database.protected):
                if database.work <= 0:
                    return
                pending.update(dict.fromkeys(_remove_if_blocked(database, index, literal)))


def _remove_if_blocked(database: ClauseDatabase, index: int, literal: Literal) -> list[int]:
    """Returns the literals on which other clauses may have become blocked."""
    clause = database.clauses[index]
    visible = [other for other in clause if other != literal and database.prefix.sees(abs(literal), abs(other))]
    clashing = {-other for other in visible}
    database.work -= 3 * len(clause)
    for partner in database.occurrences[-literal]:
        database.work -= 1 + len(database.clauses[partner]) // 8
        if clashing.isdisjoint(database.clauses[partner]):
            return []
    database.counts["blocked clauses"] += 1
    database.note(literal, "blocked", [index])
    database.remove(index)
    database.define(literal, database.circuit.disjoin((literal, -database.circuit.disjoin(visible))))
    return [-other for other in clause if database.is_existential(other)]

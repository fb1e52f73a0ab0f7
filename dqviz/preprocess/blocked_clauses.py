"""Blocked clause elimination for DQBF (Wimmer et al., SAT 2015).

A clause is blocked on an existential literal if every resolvent on it is a tautology by
a variable that the existential sees. Its Skolem function is then repaired by making the
literal true wherever the visible rest of the clause is false.
"""

from dqviz.preprocess.database import ClauseDatabase


def remove_blocked_clauses(database: ClauseDatabase) -> None:
    pending = dict.fromkeys(sign * y for y in database.prefix.dependencies for sign in (1, -1))
    while pending and database.work > 0:
        literal, _ = pending.popitem()
        for index in sorted(database.occurrences[literal] - database.protected):
            clause = database.clauses[index]
            visible = [other for other in clause if other != literal and database.prefix.sees(abs(literal), abs(other))]
            clashing = {-other for other in visible}
            partners = database.occurrences[-literal]
            database.work -= 4 * len(clause)
            if not any(clashing.isdisjoint(database.clauses[partner]) for partner in partners):
                database.work -= len(partners)
                database.counts["blocked clauses"] += 1
                database.remove(index)
                circuit = database.circuit
                database.define(literal, circuit.disjoin((literal, -circuit.disjoin(visible))))
                pending.update((-other, None) for other in clause if database.is_existential(other))

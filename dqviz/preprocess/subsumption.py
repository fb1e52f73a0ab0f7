"""Subsumption, and strengthening by self-subsuming resolution (Eén and Biere, SAT 2005).

Both keep the matrix equivalent, so they are sound under any prefix.
"""

from dqviz.preprocess.database import ClauseDatabase


def subsume(database: ClauseDatabase) -> None:
    clauses, occurrences = database.clauses, database.occurrences
    for index in database.news_for("subsumption"):
        if database.work <= 0 or database.refuted:
            return
        if index not in clauses or index in database.protected:
            continue
        clause = set(clauses[index])
        rarest = min(clauses[index], key=lambda literal: len(occurrences[literal]) + len(occurrences[-literal]))
        candidates = (occurrences[rarest] | occurrences[-rarest]) - database.protected - {index}
        database.work -= (len(candidates) + 4) * len(clause)
        for other in sorted(candidates):
            database.work -= len(clauses[other]) // 8
            missing = clause.difference(clauses[other])
            if not missing:
                database.counts["subsumed clauses"] += 1
                database.remove(other)
            elif len(missing) == 1:
                opposite = -missing.pop()
                if opposite in clauses[other]:
                    database.counts["strengthened clauses"] += 1
                    database.strengthen(other, opposite)

"""Unit propagation. An existential unit fixes its variable; a universal one is a refutation."""

from dqviz.preprocess.database import ClauseDatabase


def propagate_units(database: ClauseDatabase) -> None:
    while not database.refuted and (news := database.news_for("units")):
        for index in news:
            clause = database.clauses.get(index, ())
            if len(clause) == 1 and not database.refuted:
                database.counts["units"] += 1
                if database.is_existential(clause[0]):
                    database.note(clause[0], "unit", [index], clause)
                    database.assign(clause[0])
                else:
                    database.refuted = True

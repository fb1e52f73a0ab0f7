"""Pure literals: an existential one is made true, a universal one false."""

from dqviz.preprocess.database import ClauseDatabase


def assign_pure_literals(database: ClauseDatabase) -> None:
    occurrences = database.occurrences
    pending = database.prefix.variables()
    while pending:
        variable = pending.pop()
        if bool(occurrences[variable]) == bool(occurrences[-variable]):
            continue
        literal = variable if occurrences[variable] else -variable
        database.counts["pure literals"] += 1
        assumed = literal if database.is_existential(literal) else -literal
        database.note(literal, "pure", occurrences[literal], [assumed])
        for clause in database.assign(assumed):
            pending.extend(abs(other) for other in clause if not occurrences[other])
    database.forget_absent_universals()

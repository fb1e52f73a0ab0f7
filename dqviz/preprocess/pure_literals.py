"""Pure literals: an existential one is made true, a universal one false."""

from dqviz.formula.bits import members
from dqviz.formula.types import Literal
from dqviz.preprocess.database import ClauseDatabase


def assign_pure_literals(database: ClauseDatabase) -> None:
    occurrences = database.occurrences
    pending, frozen = database.prefix.variables(), set(members(database.prefix.frozen))
    false: dict[Literal, Literal] = {}
    while pending:
        variable = pending.pop()
        literal = variable if occurrences[variable] else -variable
        if bool(occurrences[variable]) == bool(occurrences[-variable]) or literal in false or variable in frozen:
            continue
        database.counts["pure literals"] += 1
        database.note(
            literal, "pure", occurrences[literal], [literal if database.is_existential(literal) else -literal]
        )
        if not database.is_existential(literal):
            false[literal] = 0
            continue
        for clause in database.assign(literal):
            pending.extend(abs(other) for other in clause if not occurrences[other])
    database.substitute(false)
    database.forget_absent_universals()

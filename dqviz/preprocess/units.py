"""Unit propagation. An existential unit fixes its variable; a universal one is a refutation."""

from collections import Counter, deque

from dqviz.formula.types import Literal
from dqviz.preprocess.database import ClauseDatabase


def propagate_units(database: ClauseDatabase) -> None:
    clauses = database.clauses
    units = deque(index for index in database.news_for("units") if len(clauses[index]) == 1)
    false: dict[Literal, Literal] = {}
    false_in: Counter[int] = Counter()
    while units and not database.refuted:
        if (index := units.popleft()) not in clauses:
            continue
        literal = next((literal for literal in clauses[index] if literal not in false), 0)
        database.counts["units"] += 1
        if not database.is_existential(literal):
            database.refuted = True
            break
        database.note(literal, "unit", [index], [literal])
        database.assign(literal)
        false[-literal] = 0
        for other in database.containing(-literal):
            false_in[other] += 1
            if false_in[other] == len(clauses[other]) - 1:
                units.append(other)
    database.substitute(false)

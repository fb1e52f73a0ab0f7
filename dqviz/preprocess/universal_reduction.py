"""Universal reduction: a universal literal goes if no existential of its clause depends on it."""

from dqviz.formula.bits import has
from dqviz.preprocess.database import ClauseDatabase


def reduce_universals(database: ClauseDatabase) -> None:
    dependencies, everything = database.prefix.dependencies, database.prefix.universals
    news = database.news_for("universal reduction")
    if not (news and everything):
        return
    # Most clauses have a gate's variable, which sees every universal.
    seeing_all = {y for y, mask in dependencies.items() if mask == everything}
    seeing_all.update([-y for y in seeing_all])
    for index in news:
        clause = database.clauses[index]
        if not seeing_all.isdisjoint(clause):
            continue
        universals = [literal for literal in clause if abs(literal) not in dependencies]
        if not universals:
            continue
        seen = 0
        for literal in clause:
            seen |= dependencies.get(abs(literal), 0)
        unseen = {literal for literal in universals if not has(seen, abs(literal))}
        if unseen:
            database.counts["universal reductions"] += len(unseen)
            for literal in unseen:
                database.note(literal, "reduced", [index])
            database.replace(index, [literal for literal in clause if literal not in unseen])

"""probSAT (Balint and Schöning): flips variables of false clauses, the less they break the likelier.

It proves nothing false. But on satisfiable clauses without structure it beats clause learning
by so much that it does so even in Python. python-sat has no such solver.
"""

from collections.abc import Sequence
from random import Random

# Guesses at what Python gets through in seconds.
_MOST_FLIPS = 1_000_000
_MOST_CLAUSES = 20_000


def walk(clauses: Sequence[Sequence[int]]) -> list[int] | None:
    """A model, or None if none turned up."""
    if len(clauses) > _MOST_CLAUSES or not all(clauses):
        return None
    random = Random(0)
    containing: dict[int, list[int]] = {sign * x: [] for clause in clauses for x in clause for sign in (1, -1)}
    for index, clause in enumerate(clauses):
        for literal in set(clause):
            containing[literal].append(index)
    true = {x * random.choice((1, -1)) for x in containing if x > 0}
    satisfiers = [len(true.intersection(clause)) for clause in clauses]
    weights = [(0.9 + broken) ** -2.06 for broken in range(len(clauses) + 1)]  # Their choice for three literals.
    suspects = [index for index, count in enumerate(satisfiers) if not count]  # Some have been satisfied since.
    flips, count_of = 0, satisfiers.__getitem__
    while suspects and flips < _MOST_FLIPS:
        position = int(random.random() * len(suspects))
        index = suspects[position]
        suspects[position] = suspects[-1]
        suspects.pop()
        if not satisfiers[index]:
            chances = [weights[[*map(count_of, containing[-x])].count(1)] for x in clauses[index]]
            literal = random.choices(clauses[index], chances)[0]
            true.remove(-literal)
            true.add(literal)
            flips += 1
            for other in containing[literal]:
                satisfiers[other] += 1
            for other in containing[-literal]:
                satisfiers[other] -= 1
                if not satisfiers[other]:
                    suspects.append(other)
    return [x if x in true else -x for x in range(1, max(containing, default=0) + 1)] if all(satisfiers) else None

"""Gaussian elimination on the XOR constraints of a CNF, which clause learning cannot refute."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

_WIDEST = 8  # Variables. Such an XOR takes 128 clauses already, and encoders split wider ones.
_MOST_EQUATIONS = 20_000  # Elimination is quadratic in them. A guess.


def has_parity_conflict(clauses: Iterable[Sequence[int]]) -> bool:
    """Whether the XORs that the clauses spell out in full contradict each other."""
    forbidden: defaultdict[tuple[tuple[int, ...], int], set[frozenset[int]]] = defaultdict(set)
    for clause in clauses:
        variables = tuple(sorted(set(map(abs, clause))))
        if 0 < len(variables) == len(clause) <= _WIDEST:
            # A clause forbids the one assignment that makes just its negated variables true.
            forbidden[variables, sum(literal < 0 for literal in clause) % 2].add(frozenset(clause))
    column: dict[int, int] = {}
    basis: dict[int, int] = {}
    for (variables, parity), found in forbidden.items():
        if len(found) < 2 ** (len(variables) - 1) or len(basis) > _MOST_EQUATIONS:
            continue
        row = 1 - parity  # Bit 0 is the right-hand side.
        for variable in variables:
            row |= 1 << column.setdefault(variable, len(column) + 1)
        while row > 1 and row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        if row == 1:
            return True
        if row:
            basis[row.bit_length()] = row
    return False

"""A minimal set of clauses or conjuncts that is false by itself.

A conflict gives a small one by SAT calls alone. That no part of it can go as well, on the
strength of some other conflict, takes a whole solve for each.
"""

from collections.abc import Callable, Iterable, Sequence

from dqviz.explanations.asking import Ask, rows_of
from dqviz.explanations.copies import Copies, is_affordable
from dqviz.explanations.findings import Core
from dqviz.explanations.parts import Parts
from dqviz.explanations.refuting import needed
from dqviz.explanations.shrinking import shrink
from dqviz.formula.types import VariableSet

_CONFLICT_SECONDS = 0.5  # A guess. A conflict is only a shortcut here, so it gets little time.


def core_of(parts: Parts, indexes: Iterable[int], *, minimal: bool) -> Core:
    ordered = sorted(indexes)
    lines = sorted({line for index in ordered for line in parts.lines[index]})
    return Core(tuple(index + 1 for index in ordered), len(parts.literals), tuple(lines), minimal)


def find_core(parts: Parts, certificate: str | None, ask: Ask, found: Callable[[Core], object]) -> None:
    names, everything = parts.prefix.names, range(len(parts.literals))
    rows = rows_of(names, certificate)
    by_conflicts = is_affordable(parts, rows)

    def is_false(indexes: set[int], seconds: float) -> bool | None:
        nonlocal by_conflicts
        verdict = ask(parts.only(indexes), seconds).verdict if indexes else True
        if verdict is False and by_conflicts:
            conflict = rows_of(names, ask(parts.only(indexes), _CONFLICT_SECONDS, "conflict").certificate)
            by_conflicts = is_affordable(parts, conflict)  # Once false it stays so: smaller cores are only harder.
            if by_conflicts:
                indexes.intersection_update(_within_conflict(parts, conflict, sorted(indexes)))
        return None if verdict is None else not verdict

    found(core_of(parts, everything, minimal=False))
    groups = [list(everything)]
    if by_conflicts:
        groups = [[index] for index in _within_conflict(parts, rows, everything)]
    shrink(groups, is_false, lambda kept, minimal: found(core_of(parts, kept, minimal=minimal)))


def _within_conflict(parts: Parts, rows: list[VariableSet], indexes: Sequence[int]) -> list[int]:
    copies = Copies(parts, rows)
    copies.fix([*copies.cells, *copies.row_switches])
    for y, (first, *others) in copies.agreeing():
        for other in others:
            copies.link(y, first, other)
    index_of = {copies.part_switches[index]: index for index in indexes}
    return [index_of[switch] for switch in needed(copies.solver, index_of)]

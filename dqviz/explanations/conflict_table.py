"""A conflict as a person can read it: which rows are tied together by which existential, and which values matter."""

from dataclasses import replace

from dqviz.explanations.copies import Copies, is_affordable
from dqviz.explanations.findings import ConflictTable, Link
from dqviz.explanations.parts import Parts
from dqviz.explanations.refuting import forced, needed
from dqviz.explanations.tables import MOST_ROWS, Cells, table_of
from dqviz.formula.bits import has, members
from dqviz.formula.types import Variable, VariableSet

_Tie = tuple[Variable, list[int]]  # An existential, and rows in which it sees the same.


def conflict_table(parts: Parts, rows: list[VariableSet]) -> ConflictTable:
    if len(rows) > MOST_ROWS or not is_affordable(parts, rows):
        return _first_rows(parts, rows)
    prefix, names = parts.prefix, parts.prefix.names
    copies = Copies(parts, rows)
    copies.fix(copies.part_switches)
    ties = _switchable_ties(copies)
    kept_rows = needed(copies.solver, copies.row_switches, [*copies.cells, *ties])
    if len(kept_rows) < len(rows):
        return conflict_table(parts, [rows[copies.row_switches.index(switch)] for switch in kept_rows])
    values = [_values(parts, copies, row, list(ties)) for row in range(len(rows))]
    copies.fix(copies.row_switches)

    tie_switches = needed(copies.solver, ties, list(copies.cells))
    seen = [0] * len(rows)  # By the existentials that tie each row to others.
    for y, group in map(ties.__getitem__, tie_switches):
        for row in group:
            seen[row] |= prefix.dependencies[y]
    shown = _cells_that_matter(copies, tie_switches, seen)
    links = []
    for switch in tie_switches:
        y, group = ties[switch]
        assumed = [*shown, *(other for other in tie_switches if other != switch)]
        answers = tuple(forced(copies.solver, copies.literal[row][y], assumed) for row in group)
        sees = tuple(names[x] for x in members(prefix.dependencies[y]))
        links.append(Link(names[y], tuple(row + 1 for row in group), sees, answers))
    return table_of(names, {copies.cells[switch]: switch > 0 for switch in shown}, links, values)


def _switchable_ties(copies: Copies) -> dict[int, _Tie]:
    """Adds each tie to the solver, under a switch of its own."""
    ties = {}
    for y, group in copies.agreeing():
        switch = copies.new_switch()
        ties[switch] = (y, group)
        first, *others = group
        for other in others:
            copies.link(y, first, other, unless=[-switch])
    return ties


def _cells_that_matter(copies: Copies, tie_switches: list[int], seen: list[VariableSet]) -> list[int]:
    """A cell matters if a tie rests on it, or if the conflict would go without it."""
    shown, unseen = [], []
    for switch, (row, x) in copies.cells.items():
        if has(seen[row], x):
            shown.append(switch)
        else:
            unseen.append(switch)
    return shown + needed(copies.solver, unseen, [*tie_switches, *shown], exactly=False)


def _values(parts: Parts, copies: Copies, row: int, ties: list[int]) -> dict[str, bool]:
    others = [switch for other, switch in enumerate(copies.row_switches) if other != row]
    model = set(copies.solver.get_model()) if copies.solver.solve([*copies.cells, *ties, *others]) else set()
    values = {variable: literal in model for variable, literal in copies.literal[row].items()}
    values.update((x, has(copies.rows[row], x)) for x in members(parts.prefix.universals))
    return {parts.prefix.names[variable]: value for variable, value in values.items()}


def _first_rows(parts: Parts, rows: list[VariableSet]) -> ConflictTable:
    names, universals, first = parts.prefix.names, members(parts.prefix.universals), rows[:MOST_ROWS]
    cells: Cells = {(index, x): has(row, x) for index, row in enumerate(first) for x in universals}
    values = [{names[x]: has(row, x) for x in universals} for row in first]
    return replace(table_of(names, cells, (), values), row_count=len(rows))

"""A conflict as a person can read it: which rows are tied together by which existential, and which values matter."""

from collections.abc import Sequence

from dqviz.explanations.copies import Copies
from dqviz.explanations.findings import ConflictTable, Link
from dqviz.explanations.parts import Parts
from dqviz.formula.bits import has, members, union
from dqviz.formula.notation import pretty
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Variable, VariableSet
from dqviz.preprocess.universal_definitions import substitute_defined_universals

# These are guesses at what a reader can take in.
MOST_ROWS = 24
_MOST_COLUMNS = 12  # Beyond this, the universals that are the same in all rows get no column.
_MOST_NAMED = 4  # In one list within a sentence.

_Tie = tuple[Variable, list[int]]  # An existential, and rows in which it sees the same.
_Column = tuple[bool | None, ...]  # A universal's value in each row; None where any will do.


def conflict_table(parts: Parts, rows: list[VariableSet]) -> ConflictTable:
    if len(rows) > MOST_ROWS:
        return _first_rows(parts, rows)
    parts, defined = _without_copied_inputs(parts)
    prefix, names = parts.prefix, parts.prefix.names
    copies = Copies(parts, rows)
    copies.fix(copies.part_switches)
    ties = _switchable_ties(copies)
    values = tuple(_values(parts, copies, row, list(ties)) for row in range(len(rows)))
    copies.fix(copies.row_switches)

    tie_switches = copies.needed(ties, list(copies.cells))
    links = []
    seen = [0] * len(rows)  # By the existentials that tie each row to others.
    for switch in tie_switches:
        y, group = ties[switch]
        sees = tuple(names[x] for x in members(prefix.dependencies[y]))
        links.append(Link(names[y], tuple(row + 1 for row in group), sees))
        for row in group:
            seen[row] |= prefix.dependencies[y]

    columns = _columns_that_matter(copies, tie_switches, seen)
    common = {}
    if len(columns) > _MOST_COLUMNS and links:
        seen_anywhere = union(seen)
        for x, column in list(columns.items()):
            taken = {value for value in column if value is not None}
            if len(taken) == 1 and not has(seen_anywhere, x):
                common[names[x]] = taken.pop()
                del columns[x]
    return ConflictTable(
        columns=tuple(names[x] for x in columns),
        rows=tuple(tuple(column[row] for column in columns.values()) for row in range(len(rows))),
        common=common,
        links=tuple(links),
        sentence=_sentence(links, len(rows)),
        values=values,
        row_count=len(rows),
        defined=defined,
    )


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


def _columns_that_matter(copies: Copies, tie_switches: list[int], seen: list[VariableSet]) -> dict[Variable, _Column]:
    """A cell matters if a tie rests on it, or if the conflict would go without it."""
    shown, unseen = [], []
    for switch, (row, x) in copies.cells.items():
        if has(seen[row], x):
            shown.append(switch)
        else:
            unseen.append(switch)
    shown += copies.needed(unseen, [*tie_switches, *shown])
    cells = {copies.cells[switch]: switch > 0 for switch in shown}
    universals = sorted({x for _, x in cells})
    return {x: tuple(cells.get((row, x)) for row in range(len(copies.rows))) for x in universals}


def _without_copied_inputs(parts: Parts) -> tuple[Parts, tuple[str, ...]]:
    """A universal that a premise defines would matter, and with it all that it is made of."""
    formula, _ = parts.with_gates()
    prefix = formula.without_unused_existentials().prefix
    unseen = prefix.universals & ~union(prefix.classes())
    root, defined, _ = substitute_defined_universals(formula.circuit, formula.root, unseen)
    if not defined:
        return parts, ()
    return Parts(Prenex(prefix, formula.circuit, root)), tuple(prefix.names[z] for z in members(defined))


def _values(parts: Parts, copies: Copies, row: int, ties: list[int]) -> dict[str, bool]:
    others = [switch for other, switch in enumerate(copies.row_switches) if other != row]
    model = set(copies.solver.get_model()) if copies.solver.solve([*copies.cells, *ties, *others]) else set()
    values = {variable: literal in model for variable, literal in copies.literal[row].items()}
    values.update((x, has(copies.rows[row], x)) for x in members(parts.prefix.universals))
    return {parts.prefix.names[variable]: value for variable, value in values.items()}


def _first_rows(parts: Parts, rows: list[VariableSet]) -> ConflictTable:
    names, universals = parts.prefix.names, parts.prefix.universals
    varying = union(row ^ rows[0] for row in rows)
    return ConflictTable(
        columns=tuple(names[x] for x in members(varying)),
        rows=tuple(tuple(has(row, x) for x in members(varying)) for row in rows[:MOST_ROWS]),
        common={names[x]: has(rows[0], x) for x in members(universals & ~varying)},
        links=(),
        sentence=f"No choice of functions satisfies the matrix in all {len(rows):,} rows together.",
        values=tuple({names[x]: has(row, x) for x in members(universals)} for row in rows[:MOST_ROWS]),
        row_count=len(rows),
    )


def _sentence(links: Sequence[Link], row_count: int) -> str:
    if not links:
        where = "With these values of the universals" if row_count == 1 else "In one of these rows"
        return f"{where}, no values of the existentials satisfy the matrix."
    first = links[0]
    existentials = list(dict.fromkeys(pretty(link.existential) for link in links))
    if len({link.rows for link in links}) == 1:
        rows, who = f"Rows {_listed(list(map(str, first.rows)))}", _listed(existentials)
        sees = list(dict.fromkeys(pretty(x) for link in links for x in link.sees))
        verb = "sees" if len(existentials) == 1 else "see"
        agree = (
            f"{rows} agree on {_listed(sees)}, all that {who} {verb},"
            if sees
            else f"{rows} look alike to {who}, which {verb} nothing,"
        )
        if len(links) == 1:
            return f"{agree} yet one needs {who} true and {'the other' if len(first.rows) == 2 else 'another'} false."
        return f"{agree} yet no values of them suit {'both' if len(first.rows) == 2 else 'all of these rows'}."
    ties = [f"{pretty(link.existential)} in rows {_listed(list(map(str, link.rows)))}" for link in links]
    more = f"; and {len(ties) - _MOST_NAMED} more" if len(ties) > _MOST_NAMED else ""
    return (
        f"An existential has one value in rows that agree on all that it sees ({'; '.join(ties[:_MOST_NAMED])}{more}), "
        "and no such values satisfy all rows."
    )


def _listed(words: list[str]) -> str:
    if len(words) > _MOST_NAMED + 1:
        words = [*words[:_MOST_NAMED], f"{len(words) - _MOST_NAMED} more"]
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last

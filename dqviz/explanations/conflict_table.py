"""A conflict as a person can read it: which rows are tied together by which existential, and which values matter."""

from collections.abc import Sequence

from dqviz.explanations.copies import Copies
from dqviz.explanations.findings import ConflictTable, Link
from dqviz.explanations.parts import Parts
from dqviz.formula.bits import members, union
from dqviz.formula.notation import pretty
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import Variable, VariableSet
from dqviz.options import Options
from dqviz.preprocess.gates import extract_gates
from dqviz.preprocess.universal_definitions import substitute_defined_universals

MOST_ROWS = 24
_MOST_COLUMNS = 12  # Beyond this, the universals that are the same in all rows get no column.
_MOST_NAMED = 4


def conflict_table(parts: Parts, rows: list[VariableSet]) -> ConflictTable:
    if len(rows) > MOST_ROWS:
        return _first_rows(parts, rows)
    parts, defined = _without_copied_inputs(parts)
    prefix, names, copies = parts.prefix, parts.prefix.names, Copies(parts, rows)
    copies.fix(copies.part_switches)
    ties: dict[int, tuple[Variable, list[int]]] = {}
    for y, group in copies.agreeing():
        ties[switch := copies.new_switch()] = y, group
        for other in group[1:]:
            copies.link(y, group[0], other, [-switch])
    values = tuple(_values(parts, copies, row, list(ties)) for row in range(len(rows)))
    copies.fix(copies.row_switches)
    tied = copies.needed(ties, list(copies.cells))
    needed = [ties[switch] for switch in tied]
    seen = [union(prefix.dependencies[y] for y, group in needed if row in group) for row in range(len(rows))]
    shown = [switch for switch, (row, x) in copies.cells.items() if seen[row] >> x & 1]
    shown += copies.needed((s for s, (row, x) in copies.cells.items() if not seen[row] >> x & 1), [*tied, *shown])
    cells = {copies.cells[switch]: switch > 0 for switch in shown}
    columns = {x: tuple(cells.get((row, x)) for row in range(len(rows))) for x in sorted({x for _, x in cells})}
    constant = [x for x, column in columns.items() if len(set(column) - {None}) == 1 and not union(seen) >> x & 1]
    common = {names[x]: True in columns.pop(x) for x in constant} if len(columns) > _MOST_COLUMNS and tied else {}
    links = tuple(
        Link(names[y], tuple(row + 1 for row in group), tuple(names[x] for x in members(prefix.dependencies[y])))
        for y, group in needed
    )
    table = tuple(tuple(column[row] for column in columns.values()) for row in range(len(rows)))
    return ConflictTable(
        tuple(names[x] for x in columns), table, common, links, _sentence(links, len(rows)), values, len(rows), defined
    )


def _without_copied_inputs(parts: Parts) -> tuple[Parts, tuple[str, ...]]:
    """A universal that a premise defines would matter, and with it all that it is made of."""
    formula = parts.formula
    formula = extract_gates(formula, Options(preprocess=False)).formula if isinstance(formula, Cnf) else formula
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
    values.update((x, bool(copies.rows[row] >> x & 1)) for x in members(parts.prefix.universals))
    return {parts.prefix.names[variable]: value for variable, value in values.items()}


def _first_rows(parts: Parts, rows: list[VariableSet]) -> ConflictTable:
    names, universals = parts.prefix.names, parts.prefix.universals
    varying = union(row ^ rows[0] for row in rows)
    return ConflictTable(
        tuple(names[x] for x in members(varying)),
        tuple(tuple(bool(row >> x & 1) for x in members(varying)) for row in rows[:MOST_ROWS]),
        {names[x]: bool(rows[0] >> x & 1) for x in members(universals & ~varying)},
        (),
        f"No choice of functions satisfies the matrix in all {len(rows):,} rows together.",
        tuple({names[x]: bool(row >> x & 1) for x in members(universals)} for row in rows[:MOST_ROWS]),
        len(rows),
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
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))

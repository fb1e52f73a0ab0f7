"""The rows of a conflict, for any kind of problem. Rows have letters, since variables often have numbers."""

import re
from collections.abc import Iterable, Sequence
from string import ascii_uppercase

from dqviz.explanations.findings import ConflictTable, Link
from dqviz.explanations.report import Block, Mention, Table, Text, joined, listed, say, text_of, variable
from dqviz.formula.names import label_of

_SHORT_ROWS, _SHORT_COLUMNS = 4, 12  # A guess at what is taken in at a glance.
MOST_NAMED = 4  # In one list within a sentence.
_MOST_SPELLED = 8  # Values that are each written as "a = 1".
_MOST_INLINE = 2  # With more columns, two rows read better as a table.
_TABLE_ROOM = 80  # Characters.
_VALUES_ROOM = 95  # Characters for the names of the ones, and as many for the zeros.
_CELLS = {True: "1", False: "0", None: "·"}
_INDEXED = re.compile(r"(.*?)([0-9]+)(\]?)")


def row_name(row: int) -> Mention:
    """`row` counts from 1."""
    return Mention("row", str(row - 1), ascii_uppercase[row - 1])


def values_in(table: ConflictTable, row: int, columns: Iterable[int], *, whole: bool = False) -> Text:
    """Such as "a = 1 and b = 0". Many are grouped, as in "a[0–3], a[7] = 1; a[4–6], b = 0"."""
    cells = [(table.columns[c], table.rows[row][c]) for c in columns if table.rows[row][c] is not None]
    if len(cells) <= _MOST_SPELLED:
        return listed([text_of(variable(name), f" = {_CELLS[cell]}") for name, cell in cells], None)
    sides = []
    for value in (True, False):
        if groups := _grouped(label_of(name) for name, cell in cells if cell == value):
            shown = len(groups) if whole else _fitting(groups, _VALUES_ROOM)
            sides.append(f"{', '.join(groups[:shown])}{', …' if shown < len(groups) else ''} = {_CELLS[value]}")
    return joined(sides, "; ")


def _grouped(names: Iterable[str]) -> list[str]:
    """Names that differ only in a running number are given as a range."""
    runs: list[list[tuple[str, str, str]]] = []
    parts = [
        (match[1], match[2], match[3]) if (match := _INDEXED.fullmatch(name)) else (name, "", "") for name in names
    ]
    for stem, number, end in sorted(parts, key=lambda part: (part[0], len(part[1]), part[1])):
        last = runs[-1][-1] if runs else ("", "", "")
        if number and last[1] and (last[0], last[2]) == (stem, end) and int(number) == int(last[1]) + 1:
            runs[-1].append((stem, number, end))
        else:
            runs.append([(stem, number, end)])
    return [f"{stem}{first}{'–' + others[-1][1] if others else ''}{end}" for (stem, first, end), *others in runs]


def _fitting(words: Sequence[str], room: int) -> int:
    """How many of them."""
    for count, word in enumerate(words):
        room -= len(word) + 2
        if room < 0:
            return max(count, 1)
    return len(words)


def _differing(table: ConflictTable) -> list[int]:
    return [column for column in range(len(table.columns)) if len({row[column] for row in table.rows}) > 1]


def is_readable(table: ConflictTable) -> bool:
    """Whether it belongs in the short answer."""
    return table.row_count <= 2 or (table.row_count <= _SHORT_ROWS and len(_differing(table)) <= _SHORT_COLUMNS)


def _pulled(table: ConflictTable) -> Link | None:
    """The only tie, if one row needs 0 of its existential and the other one 1."""
    if len(table.links) != 1 or table.row_count != 2:
        return None
    link = table.links[0]
    return link if set(link.answers) == {False, True} and len(link.boxes) < 2 else None


def in_a_sentence(table: ConflictTable) -> Text:
    """Such as "x = 0 needs y false, x = 1 needs y true, and y does not see x." Empty if it is not so simple."""
    link = _pulled(table)
    if link is None or len(table.columns) > _MOST_INLINE:
        return ()
    y, needs = variable(link.existential), []
    for answer in (False, True):
        row = link.answers.index(answer)
        values = values_in(table, row, range(len(table.columns)))
        needs.append(text_of(values, " ", Mention("row", str(row), "needs"), " ", y, f" {str(answer).lower()}, "))
    unseen = listed([variable(table.columns[column]) for column in _differing(table)], None, "or")
    return text_of(*needs, "and ", y, " does not see ", unseen, ".")


def rows_shown(table: ConflictTable, *, whole: bool) -> list[Block]:
    """What differs between the rows has columns, and what is the same in all is said once."""
    varying, link = _differing(table), _pulled(table)
    shown = varying[: _fitting([label_of(table.columns[column]) for column in varying], _TABLE_ROOM)]
    headings: list[Text] = [(), *((variable(table.columns[column]),) for column in shown)]
    rows: list[list[Text]] = []
    for index, row in enumerate(table.rows):
        rows.append([(row_name(index + 1),), *((_CELLS[row[column]],) for column in shown)])
        if link:
            rows[-1].append((_CELLS[link.answers[index]],))
    if link:
        headings.append(text_of("→ ", variable(link.existential), " must be"))
    notes: list[Text] = []
    others = varying[len(shown) :]
    if others and whole:
        for index in range(len(rows)):
            notes.append(text_of("Also in ", row_name(index + 1), ": ", values_in(table, index, others, whole=True)))
    elif others:
        notes.append(text_of("Also different: ", listed([variable(table.columns[c]) for c in others], MOST_NAMED)))
    if same := sorted(set(range(len(table.columns))).difference(varying)):
        notes.append(text_of(f"In {_all_rows(table)}: ", values_in(table, 0, same, whole=whole)))
    if table.row_count > len(rows):
        notes.append((f"There are {table.row_count - len(rows):,} more rows",))
    body = Table("conflict", tuple(headings), tuple(map(tuple, rows)))
    return [body, *(say("conflict", note, is_note=True) for note in notes)]


def _all_rows(table: ConflictTable) -> str:
    if table.row_count > len(table.rows):
        return "those shown"
    return "both" if len(table.rows) == 2 else "all"

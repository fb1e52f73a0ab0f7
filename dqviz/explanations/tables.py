"""Lays out the cells of a conflict."""

from collections.abc import Sequence

from dqviz.explanations.findings import ConflictTable, Link
from dqviz.formula.types import Variable

MOST_ROWS = 24  # A guess at what a reader can take in.

Cells = dict[tuple[int, Variable], bool]  # A universal's value in a row, where it matters.


def table_of(
    names: Sequence[str], cells: Cells, links: Sequence[Link], values: Sequence[dict[str, bool]]
) -> ConflictTable:
    """What differs between the rows comes first, and then what the tied existentials see."""
    rows, seen = range(len(values)), {name for link in links for name in link.sees}

    def order(x: Variable) -> tuple[bool, bool, Variable]:
        return len({cells.get((row, x)) for row in rows}) == 1, names[x] not in seen, x

    columns = sorted({x for _, x in cells}, key=order)
    return ConflictTable(
        columns=tuple(names[x] for x in columns),
        rows=tuple(tuple(cells.get((row, x)) for x in columns) for row in rows),
        links=tuple(links),
        values=tuple(values),
        row_count=len(rows),
    )

"""CSV in which a name from a file stays text: one line a row, and no cell that a spreadsheet would run."""

import csv
import io
from collections.abc import Iterable

_ACTIVE = ("=", "+", "-", "@", "\t", "'")


def csv_line(cells: Iterable[object]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerow(map(_guarded, cells))
    return buffer.getvalue()


def _guarded(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = cell.replace("\r", " ").replace("\n", " ")
    return "'" + text if text.startswith(_ACTIVE) else text


def csv_cells(line: str) -> list[str]:
    return [cell[1:] if cell.startswith("'") else cell for cell in next(csv.reader([line]), [])]

"""The CSV file of a batch: one row a run, appended as it arrives."""

import os
from dataclasses import astuple, dataclass, fields, replace
from typing import Any

from dqviz.formats.atomic import is_stream, write_atomically
from dqviz.formats.errors import ExportError, InputError
from dqviz.formats.spreadsheet import csv_cells, csv_line
from dqviz.version import __version__


@dataclass(frozen=True)
class Row:
    """On disk, `file` is relative to the CSV file. Columns may be added, but never renamed or dropped."""

    file: str
    configuration: str
    verdict: str = "UNKNOWN"  # Or SAT or UNSAT.
    status: str = "solved"  # Or timeout, memout, crash, error or unknown.
    seconds: float = 0.0
    peak_mb: float = 0.0
    engine: str = ""
    certificate: str = ""  # If asked for: verified, invalid, unchecked or none.
    message: str = ""
    version: str = __version__
    options: str = ""
    timeout: float = 0.0
    memory: int = 0
    # The paper's measures; -1 where they were not taken.
    reached_localization: int = -1
    pushes: int = -1
    local_eliminations: int = -1
    variables_eliminated: int = -1
    edges_before: int = -1
    edges_after: int = -1

    @property
    def solved(self) -> bool:
        return self.verdict != "UNKNOWN"


_COLUMNS = [column.name for column in fields(Row)]


def _whole_lines(path: str) -> bytes:
    """The content without a last line that an interruption cut short. A stream has none."""
    if is_stream(path):
        return b""
    try:
        with open(path, "rb") as file:
            data = file.read()
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", 0, path) from None
    header = csv_line(_COLUMNS).encode()
    if not data.removeprefix(b"\xef\xbb\xbf").startswith(header[:-1]) and not header.startswith(data):
        raise InputError("this is not a results file of dqviz; choose another name", 1, path)
    return data[: data.rfind(b"\n") + 1]


def read_results(path: str) -> list[Row]:
    lines = _whole_lines(path).decode("utf-8-sig", "surrogateescape").split("\n")
    folder = os.path.dirname(os.path.abspath(path))
    kinds: list[Any] = [column.type for column in fields(Row)]
    rows = []
    for number, line in enumerate(lines[1:], 2):
        if line.strip():
            try:
                row = Row(*(kind(cell) for kind, cell in zip(kinds, csv_cells(line), strict=True)))
            except ValueError:
                raise InputError("this row is damaged; delete it to run it again", number, path) from None
            rows.append(replace(row, file=os.path.normpath(os.path.join(folder, row.file))))
    return rows


def start_results(path: str) -> None:
    """Make `path` ready for appending."""
    length = len(_whole_lines(path))
    _append(path, "" if length else csv_line(_COLUMNS), length)


def append_result(path: str, row: Row) -> None:
    try:
        file = os.path.relpath(row.file, "." if is_stream(path) else os.path.dirname(os.path.abspath(path)))
    except ValueError:  # Another drive.
        file = row.file
    _append(path, csv_line(astuple(replace(row, file=file))), None)


def _append(path: str, text: str, length: int | None) -> None:
    if is_stream(path):
        write_atomically(path, text.encode("utf-8", "surrogateescape"))
        return
    try:
        with open(path, "ab") as file:
            if length is not None:
                file.truncate(length)
            file.write(text.encode("utf-8", "surrogateescape"))
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise ExportError(f"{path}: cannot be written: {error.strerror}") from None

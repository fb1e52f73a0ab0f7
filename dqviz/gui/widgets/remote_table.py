"""A table model over a list in the session's process, fetched a page at a time."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from dqviz.debugger.session.frame import Row, TableState
from dqviz.gui.widgets.theme import colours, plain_tooltip

_PAGE = 100  # Rows: more than a screen holds.
_MOST_PAGES = 60  # Bounds the memory that scrolling through a long list takes.

Index = QModelIndex | QPersistentModelIndex
Fetch = Callable[[int, int, Callable[[list[Row] | None], None]], None]  # Start, count, and who gets the rows.


class RemoteTable(QAbstractTableModel):
    def __init__(self, columns: tuple[str, ...], fetch: Fetch) -> None:
        super().__init__()
        self.state = TableState()
        self._columns, self._fetch = columns, fetch
        self._pages: dict[int, list[Row]] = {}  # Outdated rows stay in sight until the new ones come.
        self._asked: set[int] = set()
        self._generation = 0

    def update(self, state: TableState, *, afresh: bool = False) -> None:
        old = self.state
        if afresh or state.rows != old.rows:
            self.beginResetModel()
            self.state, self._pages = state, {}
            self.endResetModel()
        self.state = state
        if afresh or (state.rows, state.version) != (old.rows, old.version):
            self._asked.clear()
            self._generation += 1
            self._announce(0, state.rows)

    def _announce(self, start: int, end: int) -> None:
        if start < min(end, self.state.rows):
            self.dataChanged.emit(
                self.index(start, 0), self.index(min(end, self.state.rows) - 1, len(self._columns) - 1)
            )

    def row(self, number: int) -> Row | None:
        page, offset = divmod(number, _PAGE)
        if page not in self._asked:
            self._asked.add(page)
            generation = self._generation
            self._fetch(page * _PAGE, _PAGE, lambda rows: self._store(generation, page, rows))
        rows = self._pages.get(page, ())
        return rows[offset] if offset < len(rows) else None

    def _store(self, generation: int, page: int, rows: list[Row] | None) -> None:
        if generation != self._generation or rows is None:
            return
        self._pages.pop(page, None)
        self._pages[page] = rows
        if len(self._pages) > _MOST_PAGES:
            oldest = next(iter(self._pages))
            del self._pages[oldest]
            self._asked.discard(oldest)
        self._announce(page * _PAGE, (page + 1) * _PAGE)

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else self.state.rows

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return len(self._columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self._columns[section] if role == _DISPLAY and orientation == Qt.Orientation.Horizontal else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in _SERVED_ROLES or (row := self.row(index.row())) is None:
            return None
        if role == _FOREGROUND:
            return QColor(colours()[row.tone]) if row.tone else None
        return row.cells[index.column()] if role == _DISPLAY else plain_tooltip(row.cells[index.column()])


# Looking up Qt's enums is slow, and `data` is called for every role of every cell.
_DISPLAY, _FOREGROUND = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.ForegroundRole)
_SERVED_ROLES = (_DISPLAY, _FOREGROUND, int(Qt.ItemDataRole.ToolTipRole))

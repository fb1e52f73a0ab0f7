"""The look of every table, and filling a small one."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QTableWidget, QTableWidgetItem

from dqviz.gui.widgets.theme import plain_tooltip

_LONG_CELL = 30  # Characters, which a narrow panel may cut.


def style_table(table: QTableView, name: str) -> None:
    table.setAccessibleName(name)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.setFrameShape(QTableView.Shape.NoFrame)
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    rows, columns = table.verticalHeader(), table.horizontalHeader()
    rows.hide()
    rows.setMinimumSectionSize(10)
    rows.setDefaultSectionSize(table.fontMetrics().height() + 4)
    rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    columns.setStretchLastSection(True)
    columns.setDefaultSectionSize(40)
    columns.setHighlightSections(False)
    columns.setResizeContentsPrecision(40)
    columns.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)


def fill_table(table: QTableWidget, columns: list[str], rows: list[list[str]], numeric: range = range(0)) -> None:
    table.setColumnCount(len(columns))
    table.setHorizontalHeaderLabels(columns)
    table.setRowCount(len(rows))
    for row, cells in enumerate(rows):
        for column, text in enumerate(cells):
            item = QTableWidgetItem(text)
            if len(text) > _LONG_CELL:
                item.setToolTip(plain_tooltip(text))
            if column in numeric:
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            table.setItem(row, column, item)
    table.horizontalHeader().setStretchLastSection(False)  # Stretching would cut long cells short.
    table.resizeColumnsToContents()

"""What all docked panels have in common."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from dqviz.debugger.frame import OnDemand
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets.theme import plain_tooltip


class Panel(QWidget):
    """Shows one aspect of the current document, and does no work while it is out of sight."""

    link_chosen = Signal(object)

    topics: tuple[str, ...] = ("frame",)  # Which news it follows: "frame", "solve" or "log".
    on_demand: OnDemand | None = None

    def __init__(self) -> None:
        super().__init__()
        self.document: OpenDocument | None = None
        self.in_sight = False
        self.setMinimumSize(80, 40)  # Or the panels together would set the smallest size of the window.
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(2)

    def set_document(self, document: OpenDocument | None) -> None:
        self.document = document
        self.update_if_in_sight()

    def set_in_sight(self, in_sight: bool) -> None:
        self.in_sight = in_sight
        self.update_if_in_sight()

    def update_if_in_sight(self) -> None:
        document = self.document
        if document and self.on_demand and self.in_sight != (self.on_demand in document.wanted):
            document.wanted ^= {self.on_demand}
            if self.in_sight:
                document.command()
        self.setEnabled(not (document and document.outdated))
        if self.in_sight:
            self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.update_if_in_sight()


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
            if len(text) > 30:
                item.setToolTip(plain_tooltip(text))
            if column in numeric:
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            table.setItem(row, column, item)
    table.horizontalHeader().setStretchLastSection(False)  # Stretching would cut long cells short.
    table.resizeColumnsToContents()

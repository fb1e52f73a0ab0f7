"""The panels that list steps, variables, stuck quantifiers or the lines of the file."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QSignalBlocker, Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QAbstractItemView,
    QLabel,
    QLineEdit,
    QSplitter,
    QTableView,
    QVBoxLayout,
)

from dqviz.debugger.session.frame import StuckOrder, Table
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.session import Session
from dqviz.gui.panels.panel import Panel
from dqviz.gui.tab.live_document import COLUMNS
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets.link_browser import LinkBrowser
from dqviz.gui.widgets.tables import style_table


class ListPanel(Panel):
    def __init__(self, table: Table, widths: tuple[int, ...], filter_hint: str = "", if_empty: str = "") -> None:
        """`widths` are in characters, for all columns but the last."""
        super().__init__()
        self._table, self._widths = table, widths
        self._marked: object = None
        self.filter = QLineEdit(placeholderText=filter_hint, clearButtonEnabled=True)
        self.filter.setAccessibleName(filter_hint)
        self.filter.textEdited.connect(self._filter)
        self.view = QTableView()
        style_table(self.view, table.capitalize())
        self.view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.view.clicked.connect(self._follow)
        self.view.activated.connect(self._follow)
        self.filter.setStyleSheet("margin: 2px 8px 0 4px")
        self.column.addWidget(self.filter)
        self.column.addWidget(self.view)
        if not filter_hint:
            self.filter.hide()
        self._if_empty = if_empty
        self._placeholder = QLabel(alignment=Qt.AlignmentFlag.AlignCenter, wordWrap=True)
        self._placeholder.setEnabled(False)
        QVBoxLayout(self.view.viewport()).addWidget(self._placeholder)

    def set_document(self, document: OpenDocument | None) -> None:
        self.view.setModel(document.tables[self._table] if document else None)
        for column, width in enumerate(self._widths):
            self.view.setColumnWidth(column, width * self.view.fontMetrics().horizontalAdvance("0"))
        self._marked = None
        super().set_document(document)

    def refresh(self) -> None:
        if not (self.document and self.document.frame):
            return
        if not (self.filter.hasFocus() or self.filter.isHidden()):
            bookmark = self.document.frame.bookmark
            self.filter.setText(bookmark.step_filter if self._table == "steps" else bookmark.variable_filter)
        state = self.document.tables[self._table].state
        self._placeholder.setText("Nothing matches." if self.filter.text() else self._if_empty)
        self._placeholder.setVisible(not state.rows)
        if self._marked != (state.rows, state.current):
            self._marked = (state.rows, state.current)
            self.mark(state.current)

    def mark(self, rows: tuple[int, ...]) -> None:
        model, selection = self.view.model(), QItemSelection()
        for row in rows:
            selection.select(model.index(row, 0), model.index(row, model.columnCount() - 1))
        self.view.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if rows:
            self.view.selectionModel().setCurrentIndex(
                model.index(rows[0], 0), QItemSelectionModel.SelectionFlag.NoUpdate
            )
            self.view.scrollTo(model.index(min(rows[-1], rows[0] + 4), 0))
            self.view.scrollTo(model.index(rows[0], 0))

    def _filter(self, text: str) -> None:
        if self.document:
            self.document.adjust(Call(Session.set_filter, self._table, text), key="filter")

    def _follow(self, index: QModelIndex) -> None:
        if self.document and (row := self.document.tables[self._table].row(index.row())):
            self.document.follow(row.link)


class VariablesPanel(ListPanel):
    def __init__(self) -> None:
        super().__init__("variables", (27, 11), "Filter variables")

    def refresh(self) -> None:
        super().refresh()
        frame = self.document.frame if self.document else None
        self.view.setColumnHidden(COLUMNS["variables"].index("In the file"), not (frame and frame.has_labels))


class StepsPanel(ListPanel):
    """The sentence about a step says which rule it is, so the rule's column is left out."""

    def __init__(self) -> None:
        hint = "Filter by variable, gate (g7), rule, “applied” or “refused”"
        super().__init__("steps", (), hint, "Press → for the first step.")
        self.view.horizontalHeader().hide()
        self.view.setTextElideMode(Qt.TextElideMode.ElideRight)

    def set_document(self, document: OpenDocument | None) -> None:
        super().set_document(document)
        self.view.hideColumn(COLUMNS["steps"].index("Rule"))

    def refresh(self) -> None:
        super().refresh()
        last = self.document.frame.steps if self.document and self.document.frame else 0
        self.view.setColumnWidth(0, self.view.fontMetrics().horizontalAdvance(f"● {last:,}–{last:,}"))


class StuckPanel(ListPanel):
    on_demand = "stuck"

    def __init__(self) -> None:
        super().__init__("stuck", (12, 7, 8, 10), if_empty="None.")
        self.reasons = LinkBrowser("How many are stuck for each reason", margin=6)
        self.reasons.link_chosen.connect(self.link_chosen)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        splitter.addWidget(self.reasons)
        splitter.addWidget(self.view)
        splitter.setSizes([4000, 6000])
        self.column.addWidget(splitter)
        header = self.view.horizontalHeader()
        header.setSortIndicator(StuckOrder().column, Qt.SortOrder.DescendingOrder)
        header.setSortIndicatorShown(True)
        header.setSectionsClickable(True)
        header.sortIndicatorChanged.connect(self._sort)

    def _sort(self) -> None:
        header = self.view.horizontalHeader()
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        if self.document:
            self.document.adjust(Call(Session.sort_stuck, header.sortIndicatorSection(), descending=descending))

    def set_document(self, document: OpenDocument | None) -> None:
        super().set_document(document)
        for repeated_by_the_selection in ("Above", "Variables"):
            self.view.hideColumn(COLUMNS["stuck"].index(repeated_by_the_selection))
        if document and document.frame:
            column, descending, _ = document.frame.stuck_order
            with QSignalBlocker(header := self.view.horizontalHeader()):
                header.setSortIndicator(
                    column, Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
                )

    def refresh(self) -> None:
        super().refresh()
        self.reasons.show_html(self.document.frame.stuck if self.document and self.document.frame else "")


class SourcePanel(ListPanel):
    on_demand = "source"

    def __init__(self) -> None:
        super().__init__("source", (9,))
        self.view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.view.horizontalHeader().hide()
        self.view.setTextElideMode(Qt.TextElideMode.ElideRight)
        self._wanted_line = 0

    def show_line(self, line: int) -> None:
        self._wanted_line = line
        self.update_if_in_sight()

    def refresh(self) -> None:
        super().refresh()
        if self.document and 0 < self._wanted_line <= self.document.tables["source"].state.rows:
            self.mark((self._wanted_line - 1,))
            self.view.scrollTo(self.view.currentIndex(), QAbstractItemView.ScrollHint.PositionAtCenter)
            self._wanted_line = 0

"""A table model over rows of text that are all at hand."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt

from dqviz.debugger.session.frame import Listing
from dqviz.gui.widgets.remote_table import Index


class ListingModel(QAbstractTableModel):
    def __init__(self, listing: Listing, parent: QObject) -> None:
        super().__init__(parent)
        self._listing = listing

    def show_listing(self, listing: Listing) -> None:
        """One that only adds rows leaves the view where it is."""
        old = self._listing
        only_adds = len(listing.rows) > len(old.rows) and listing.rows[: len(old.rows)] == old.rows
        if listing.columns == old.columns and only_adds:
            self.beginInsertRows(QModelIndex(), len(old.rows), len(listing.rows) - 1)
            self._listing = listing
            self.endInsertRows()
        else:
            self.beginResetModel()
            self._listing = listing
            self.endResetModel()

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self._listing.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return len(self._listing.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        shown = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self._listing.columns[section] if shown else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self._listing.rows[index.row()][index.column()] if role == Qt.ItemDataRole.DisplayRole else None

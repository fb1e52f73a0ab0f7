"""What all panels have in common."""

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from dqviz.debugger.session.frame import OnDemand
from dqviz.gui.tab.open_document import OpenDocument


class Panel(QWidget):
    """Shows one aspect of the current document, and does no work while it is out of sight."""

    link_chosen = Signal(object)

    topics: tuple[str, ...] = ("frame",)  # Which news it follows: "frame", "place", "solve" or "log".
    on_demand: OnDemand | None = None

    def __init__(self) -> None:
        super().__init__()
        self.document: OpenDocument | None = None
        self.in_sight = False
        self.setMinimumSize(80, 40)  # Or the panels together would set the smallest size of the window.
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(4, 2, 0, 0)
        self.column.setSpacing(2)

    def set_document(self, document: OpenDocument | None) -> None:
        self.document = document
        self.update_if_in_sight()

    def showEvent(self, event: QShowEvent) -> None:
        self.in_sight = True
        self.update_if_in_sight()

    def hideEvent(self, event: QHideEvent) -> None:
        self.in_sight = False
        self.update_if_in_sight()

    def update_if_in_sight(self) -> None:
        document = self.document
        if document and self.on_demand:
            document.want(self.on_demand, wanted=self.in_sight)
        self.setEnabled(not (document and document.outdated))
        if self.in_sight:
            self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.update_if_in_sight()

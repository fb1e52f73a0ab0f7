"""The searchable list of all commands."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from dqviz.gui.widgets.theme import colours

_WIDTH, _HEIGHT, _MARGIN = 540, 420, 40
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Entry(NamedTuple):
    text: str
    run: Callable[[], object]
    keys: str = ""
    enabled: bool = True

    @staticmethod
    def of(action: QAction) -> "Entry":
        text = action.text().replace("&", "")
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        return Entry(f"{text}  ✓" if action.isChecked() else text, action.trigger, keys, action.isEnabled())


def matching(entries: list[Entry], search: str) -> list[Entry]:
    """Those with every word of `search`. What can run comes first, and of that what begins so."""
    words = search.lower().split()
    found = [entry for entry in entries if all(word in f"{entry.text} {entry.keys}".lower() for word in words)]
    return sorted(found, key=lambda entry: (not entry.enabled, not entry.text.lower().startswith(" ".join(words))))


class CommandList(QFrame):
    def __init__(self, window: QWidget, entries: list[Entry], search: str) -> None:
        super().__init__(window, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setObjectName("commands")
        self._entries = entries
        self.shown: list[Entry] = []
        self.search = QLineEdit(search, placeholderText="Type a command, a shortcut or an example")
        self.search.setAccessibleName("Search the commands")
        self.list = QTreeWidget(columnCount=2)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Commands")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        layout = QVBoxLayout(self)
        layout.addWidget(self.search)
        layout.addWidget(self.list)
        self.search.textChanged.connect(self._fill)
        self.search.returnPressed.connect(self._run)
        self.list.itemClicked.connect(self._run)
        self.resize(min(_WIDTH, window.width() - _MARGIN), min(_HEIGHT, window.height() - 2 * _MARGIN))
        self.move(window.mapToGlobal(QPoint((window.width() - self.width()) // 2, _MARGIN)))
        self._fill()
        self.search.setFocus()

    def _fill(self) -> None:
        self.shown = matching(self._entries, self.search.text())
        self.list.clear()
        for entry in self.shown:
            item = QTreeWidgetItem(self.list, [entry.text, entry.keys])
            item.setDisabled(not entry.enabled)
            item.setForeground(1, QColor(colours()["muted"]))
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if not self.shown:
            QTreeWidgetItem(self.list, ["No command has these words."]).setDisabled(True)
        self.list.setCurrentIndex(self.list.model().index(0, 0))

    def _run(self) -> None:
        row = self.list.currentIndex().row()
        if 0 <= row < len(self.shown) and self.shown[row].enabled:
            self.close()
            self.shown[row].run()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _LIST_KEYS:
            self.list.keyPressEvent(event)
            event.accept()
        else:
            super().keyPressEvent(event)

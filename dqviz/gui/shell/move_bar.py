"""The row below a game's timing diagram: the user's side, and the moves."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy

from dqviz.gui.widgets.segments import Segments, button_for

_SIDES = ("Play as the Environment", "Play as the Controller")
_MOVES = ("Restart the Play", "Take Back a Move", "Suggest a Move", "Play It Out", "Make the Move")


class MoveBar(QFrame):
    def __init__(self, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.setObjectName("player")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._you, self._sides = QLabel("You are "), Segments("Side", {name: actions[name] for name in _SIDES}, "views")
        self._buttons = [button_for(actions[name], "run" if name == "Make the Move" else "") for name in _MOVES]
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 2, 8, 2)
        self._row.setSpacing(2)
        self._row.addWidget(self._you)
        self._row.addWidget(self._sides)
        self._row.addStretch()
        for button in self._buttons:
            self._row.addWidget(button)
        self._roomy_width = 0

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._roomy_width = max(self._roomy_width, self._row.sizeHint().width())
        fits = self._roomy_width <= self.width()
        self._you.setVisible(fits)
        if fits:
            self._sides.unfold()
        else:
            self._sides.fold()
        styles = Qt.ToolButtonStyle
        for button in self._buttons:
            button.setToolButtonStyle(styles.ToolButtonTextBesideIcon if fits else styles.ToolButtonIconOnly)

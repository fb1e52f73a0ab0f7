"""A line of text above the graph, for what need not interrupt the user."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QToolButton, QWidget

from dqviz.callbacks import ignore
from dqviz.gui.widgets.theme import colours


class Banner(QWidget):
    def __init__(self, *, dismissable: bool = True) -> None:
        super().__init__()
        self.label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.button = QPushButton()
        self.button.clicked.connect(self._act)
        self._action: Callable[[], object] = ignore
        self._alarming = False
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 3, 4, 3)
        layout.addWidget(self.label, 1)
        layout.addWidget(self.button)
        if dismissable:
            close = QToolButton(autoRaise=True)
            close.setText("✕")
            close.setAccessibleName("Dismiss")
            close.clicked.connect(self.hide)
            layout.addWidget(close)
        self.hide()

    def say(self, text: str, button: str = "", action: Callable[[], object] = ignore) -> None:
        """An empty text hides the banner."""
        self.label.setText(text)
        self.button.setText(button)
        self.button.setVisible(bool(button))
        self._action, self._alarming = action, False
        self.update()
        self.setVisible(bool(text))

    def warn(self, text: str, button: str = "", action: Callable[[], object] = ignore) -> None:
        self.say(text, button, action)
        self._alarming = True

    def _act(self) -> None:
        self.hide()
        self._action()

    def paintEvent(self, event: QPaintEvent) -> None:
        """The colour is looked up here, since a hidden widget does not hear of a new theme."""
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours()["blame tint" if self._alarming else "forall tint"]))

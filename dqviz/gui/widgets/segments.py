"""Buttons that stand for actions: single ones, and a row of which one is chosen."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QMenu, QToolButton, QWidget


def button_for(action: QAction, look: str = "") -> QToolButton:
    """`look` names a rule of the style sheet."""
    button = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setDefaultAction(action)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.setObjectName(look)
    return button


class Segments(QFrame):
    """Where the row does not fit, it folds into one button with a menu."""

    def __init__(self, name: str, actions: Mapping[str, QAction], look: str, between: str = "") -> None:
        super().__init__()
        self.setObjectName(look)
        self._name, self._actions = name, actions
        self.buttons = {key: button_for(action) for key, action in actions.items()}
        self._row, self.folded = QWidget(), QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.folded.setAccessibleName(name)
        self.folded.setMenu(QMenu(self))
        row, layout = QHBoxLayout(self._row), QHBoxLayout(self)
        for each in (row, layout):
            each.setContentsMargins(0, 0, 0, 0)
            each.setSpacing(0)
        for button in self.buttons.values():
            if between and row.count():
                separator = QLabel(between)
                separator.setEnabled(False)
                row.addWidget(separator)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
            button.toggled.connect(self._name_the_chosen)
            row.addWidget(button)
        layout.addWidget(self._row)
        layout.addWidget(self.folded)
        self.offer(actions.keys())
        self._name_the_chosen()
        self.unfold()

    def offer(self, keys: Collection[str]) -> None:
        menu = self.folded.menu()
        menu.clear()
        for key, button in self.buttons.items():
            button.setVisible(key in keys)
            if key in keys:
                menu.addAction(self._actions[key])
        self._row.updateGeometry()

    def fold(self) -> None:
        self._row.hide()
        self.folded.show()
        self.updateGeometry()

    def unfold(self) -> None:
        self.folded.hide()
        self._row.show()
        self.updateGeometry()

    def _name_the_chosen(self) -> None:
        chosen = (action.iconText() for action in self._actions.values() if action.isChecked())
        self.folded.setText(f"{next(chosen, self._name)} ▾")

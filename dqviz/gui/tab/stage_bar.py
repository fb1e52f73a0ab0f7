"""The stages in order, and the choice between the two views. A click shows the formula after that stage."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSizePolicy, QToolButton, QWidget

from dqviz.pipeline.statistics import STAGES

_VIEWS = {True: ("Scopes", "The tree of quantifier scopes (V)"), False: ("Gates", "Gate by gate (V)")}


class StageBar(QWidget):
    chosen = Signal(str)
    scopes_chosen = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._stage, self._scopes = "", False
        self.buttons: dict[str, QToolButton] = {}
        self.view_buttons: dict[bool, QToolButton] = {}
        self._row, self.menu = QWidget(), QComboBox()  # The menu stands in where the row does not fit.
        self.menu.setAccessibleName("Stage")
        self.menu.activated.connect(lambda index: self._choose(list(STAGES)[index]))
        self.menu.addItems(list(STAGES.values()))
        self.menu.hide()
        row, layout = QHBoxLayout(self._row), QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        layout.setContentsMargins(4, 1, 4, 1)
        for each in (row, layout):
            each.setSpacing(1)
        for number, (stage, title) in enumerate(STAGES.items(), 1):
            if self.buttons:
                row.addWidget(_faint("›"))
            hint = "What the engines did" if stage == "solve" else "The formula after this stage"
            button = self.buttons[stage] = _button(title, f"Stage {title}", f"{hint} (Alt+{number})")
            button.clicked.connect(lambda _=False, stage=stage: self._choose(stage))
            row.addWidget(button)
        layout.addWidget(self._row)
        layout.addWidget(self.menu)
        layout.addStretch()
        self._view_label = _faint("View: ")
        layout.addWidget(self._view_label)
        for scopes, (title, hint) in _VIEWS.items():
            button = self.view_buttons[scopes] = _button(title, f"{title} view", hint)
            button.clicked.connect(lambda _=False, scopes=scopes: self._choose_view(scopes=scopes))
            layout.addWidget(button)

    def _choose(self, stage: str) -> None:
        self.show_state(self._stage, scopes=self._scopes)  # The mark moves when the frame comes.
        self.chosen.emit(stage)

    def _choose_view(self, *, scopes: bool) -> None:
        self.show_state(self._stage, scopes=self._scopes)
        self.scopes_chosen.emit(scopes)

    def show_state(self, stage: str, *, scopes: bool) -> None:
        self._stage, self._scopes = stage, scopes
        self.menu.setCurrentText(STAGES.get(stage, ""))
        for button in (*self.buttons.values(), *self.view_buttons.values()):
            current = button is self.buttons.get(stage) or (button is self.view_buttons[scopes] and stage != "solve")
            font = button.font()
            font.setBold(current)
            button.setFont(font)
            button.setChecked(current)

    def resizeEvent(self, event: QResizeEvent) -> None:
        views = sum(widget.sizeHint().width() for widget in (self._view_label, *self.view_buttons.values()))
        fits = self._row.sizeHint().width() + views + 30 <= self.width()
        self._row.setVisible(fits)
        self.menu.setVisible(not fits)


def _faint(text: str) -> QLabel:
    label = QLabel(text)
    label.setEnabled(False)
    return label


def _button(text: str, name: str, tooltip: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(text)
    button.setCheckable(True)
    button.setAccessibleName(name)
    button.setToolTip(tooltip)
    return button

"""The stages in order. A click shows the formula after that stage."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QToolButton, QWidget

from dqviz.pipeline.statistics import STAGES


class StageBar(QWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.buttons: dict[str, QToolButton] = {}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 2, 4, 2)
        layout.setSpacing(1)
        for stage, title in STAGES.items():
            if self.buttons:
                arrow = QLabel("›")
                arrow.setEnabled(False)
                layout.addWidget(arrow)
            button = self.buttons[stage] = QToolButton(autoRaise=True)
            button.setText(title)
            button.setCheckable(True)
            button.setAccessibleName(f"Stage {title}")
            button.setToolTip(
                f"Show the formula after this stage (Alt+{len(self.buttons)})" if stage != "solve" else "Solve (F7)"
            )
            button.clicked.connect(lambda _=False, stage=stage: self._choose(stage))
            layout.addWidget(button)
        layout.addStretch()
        self._current = ""

    def _choose(self, stage: str) -> None:
        self.show_stage(self._current)  # The mark moves when the frame comes.
        self.chosen.emit(stage)

    def show_stage(self, current: str) -> None:
        self._current = current
        for stage, button in self.buttons.items():
            font = button.font()
            font.setBold(stage == current)
            button.setFont(font)
            button.setChecked(stage == current)

"""The row below the graph: the slider over the steps, and playing them at a chosen speed."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QMenu, QSlider, QToolButton

from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.session import Session
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets.segments import button_for

_SPEEDS = (0.5, 1, 2, 5, 20)  # Steps a second.


class Player(QFrame):
    playing_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Step")
        self.slider.setMinimumWidth(24)
        self.slider.actionTriggered.connect(self._slid)
        self.position = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.position.setMinimumWidth(self.fontMetrics().horizontalAdvance(" 0,000 / 0,000 "))
        self.speed = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.speed.setAccessibleName("Playing speed")
        self.speed.setToolTip("Steps a second when playing")
        self.speed.setMenu(QMenu(self))
        for speed in _SPEEDS:
            self.speed.menu().addAction(f"{speed} a second", partial(self._set_speed, speed))
        self.setObjectName("player")
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 2, 8, 2)
        self._row.setSpacing(2)
        self._document: OpenDocument | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        self._set_speed(1)

    def add_buttons(self, actions: Mapping[str, QAction]) -> None:
        def add(name: str) -> None:
            button = button_for(actions[name])
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
            self._row.addWidget(button)

        for name in ("First Step", "Previous Step", "Play", "Next Step", "Last Step"):
            add(name)
        self._row.addSpacing(6)
        self._row.addWidget(self.slider, 1)
        self._row.addWidget(self.position)
        self._row.addWidget(self.speed)
        add("Before and After")

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self._timer.start()
            self.playing_changed.emit()
            self._advance()

    def pause(self) -> None:
        if self.playing:
            self._timer.stop()
            self.playing_changed.emit()

    def change_speed(self, by: int) -> None:
        index = _SPEEDS.index(self._speed) + by
        self._set_speed(_SPEEDS[max(0, min(index, len(_SPEEDS) - 1))])

    def set_document(self, document: OpenDocument | None) -> None:
        self._document = document
        self.pause()
        self.show_frame()

    def show_frame(self) -> None:
        frame = self._document.frame if self._document else None
        usable = bool(self._document and frame and not self._document.outdated)
        self.setEnabled(usable)
        position, steps = (frame.bookmark.position, frame.steps) if frame else (0, 0)
        self.slider.setMaximum(steps)
        if not self.slider.isSliderDown():
            self.slider.setValue(position)
        self.position.setText(f"{position:,} / {steps:,}" if steps else "no steps yet")
        at_end = frame and position == steps and "eliminate" in frame.bookmark.finished
        if not usable or at_end or (frame and frame.at_breakpoint):
            self.pause()

    def _set_speed(self, speed: float) -> None:
        self._speed = speed
        self.speed.setText(f"{speed}/s")
        self._timer.setInterval(round(1000 / speed))

    def _slid(self) -> None:
        if self._document:
            self._document.command(Call(Session.seek, self.slider.sliderPosition()), key="seek")

    def _advance(self) -> None:
        session = self._document.session if self._document else None
        # Never ahead of the picture, or a breakpoint is overrun.
        if self._document and session and not session.activity:
            self._document.command(Call(Session.step, 1))

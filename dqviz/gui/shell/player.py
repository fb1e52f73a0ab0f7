"""The slider over the steps, and playing them at a chosen speed."""

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSlider, QWidget

from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.session import Session
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets.theme import colours

_SPEEDS = (0.5, 1, 2, 5, 20)  # Steps a second.


class Player(QWidget):
    playing_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Step")
        self.slider.setMinimumWidth(80)
        self.slider.actionTriggered.connect(self._slid)
        self.position = QLabel()
        self.position.setMinimumWidth(self.fontMetrics().horizontalAdvance("0,000 / 0,000"))
        self.speed = QComboBox()
        self.speed.setAccessibleName("Playing speed")
        self.speed.setToolTip("Steps a second when playing")
        self.speed.addItems([f"{speed}/s" for speed in _SPEEDS])
        self.speed.setCurrentIndex(1)
        self.speed.currentIndexChanged.connect(self._set_speed)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 0, 4, 0)
        layout.addWidget(self.speed)
        layout.addWidget(self.slider, 1)
        layout.addWidget(self.position)
        self._document: OpenDocument | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        self._set_speed()
        self._recolour()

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
        self.speed.setCurrentIndex(max(0, min(self.speed.currentIndex() + by, len(_SPEEDS) - 1)))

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

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._recolour()

    def _recolour(self) -> None:
        """Fusion draws a groove that cannot be seen on a dark window."""
        palette = colours()
        self.slider.setStyleSheet(
            f"""::groove:horizontal {{ height: 4px; border-radius: 2px; background: {palette["line"]}; }}
            ::handle:horizontal {{ width: 14px; margin: -5px 0; border-radius: 7px; background: {palette["forall"]}; }}
            ::handle:horizontal:focus {{ background: {palette["ink"]}; }}
            ::groove:horizontal:disabled, ::handle:horizontal:disabled {{ background: {palette["grid"]}; }}"""
        )

    def _set_speed(self) -> None:
        self._timer.setInterval(round(1000 / _SPEEDS[self.speed.currentIndex()]))

    def _slid(self) -> None:
        if self._document:
            self._document.command(Call(Session.seek, self.slider.sliderPosition()), key="seek")

    def _advance(self) -> None:
        session = self._document.session if self._document else None
        # Never ahead of the picture, or a breakpoint is overrun.
        if self._document and session and not session.activity:
            self._document.command(Call(Session.step, 1))

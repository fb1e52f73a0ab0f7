"""The size of the formula, what is running, and the verdict."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QProgressBar, QStatusBar

from dqviz.gui.tab.open_document import OpenDocument

_BUSY_MILLISECONDS = 150  # Quicker work shows no progress, which would only flicker.


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__()
        self._activity = ""
        self.summary, self.activity_label, self.verdict = (QLabel(textFormat=Qt.TextFormat.PlainText) for _ in range(3))
        self.summary.setMinimumWidth(1)
        font = self.verdict.font()
        font.setBold(True)
        self.verdict.setFont(font)
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._busy.setFixedSize(90, 12)
        self._busy.setAccessibleName("A job is running")
        self._busy_delay = QTimer(self, singleShot=True, interval=_BUSY_MILLISECONDS)
        self._busy_delay.timeout.connect(partial(self._show_activity, True))
        self.setContentsMargins(6, 0, 0, 0)
        self.addWidget(self.summary, 1)
        for widget in (self.activity_label, self._busy, self.verdict):
            self.addPermanentWidget(widget)

    def show_state(self, document: OpenDocument | None, activity: str) -> None:
        frame, state = (document.frame, document.solve_state) if document else (None, None)
        self.summary.setText(
            f"{document.name}{' •' * document.modified}   {frame.summary}" if document and frame else ""
        )
        verdict = state.headline if state else ""
        self.verdict.setText(
            f"Input: {verdict}"
            if verdict and frame and frame.unsound and state and not state.start.unsound
            else verdict
        )
        self._activity = activity
        self._show_activity(not self._busy.isHidden())

    def _show_activity(self, overdue: bool) -> None:
        activity = self._activity
        if not activity:
            self._busy_delay.stop()
        elif not overdue and not self._busy_delay.isActive():
            self._busy_delay.start()
        self.activity_label.setText(f"{activity}…" if activity and overdue else "")
        self._busy.setVisible(bool(activity) and overdue)

"""The size of the formula, what is running, changed options, and the verdict."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QLabel, QProgressBar, QStatusBar, QToolButton

from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets.words import changed_options
from dqviz.options import Options

_BUSY_MILLISECONDS = 150  # Quicker work shows no progress, which would only flicker.


class StatusBar(QStatusBar):
    options_requested = Signal()
    reset_requested = Signal()
    busy_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setSizeGripEnabled(False)
        self._activity = ""
        self.busy = False  # For long enough to say so.
        self.summary, self.activity_label, self.verdict = (QLabel(textFormat=Qt.TextFormat.PlainText) for _ in range(3))
        self.summary.setMinimumWidth(1)
        font = self.verdict.font()
        font.setBold(True)
        self.verdict.setFont(font)
        self._progress = QProgressBar(maximum=0, textVisible=False)
        self._progress.setFixedSize(90, 12)
        self._progress.setAccessibleName("A job is running")
        self._busy_delay = QTimer(self, singleShot=True, interval=_BUSY_MILLISECONDS)
        self._busy_delay.timeout.connect(partial(self._show_activity, overdue=True))
        self.setContentsMargins(6, 0, 8, 0)
        self.addWidget(self.summary, 1)
        self.options, self.reset = QToolButton(autoRaise=True), QToolButton(autoRaise=True)
        self.options.clicked.connect(self.options_requested)
        self.reset.setText("Reset")
        self.reset.setToolTip("Go back to the default options")
        self.reset.clicked.connect(self.reset_requested)
        for widget in (self.activity_label, self._progress, self.options, self.reset, self.verdict):
            self.addPermanentWidget(widget)
        self._progress.hide()
        self.setFixedHeight(self.fontMetrics().height() + 11)  # With or without its buttons.

    def show_state(self, document: OpenDocument | None, activity: str) -> None:
        frame, state = (document.frame, document.solve_state) if document else (None, None)
        self.summary.setText(frame.summary if frame else "")
        evident = document.evident_verdict if document else None
        known = evident or state
        verdict = known.headline if known else ""
        about_the_input = evident or (state and not state.start.unsound)
        if verdict and frame and frame.unsound and about_the_input:
            verdict = f"Input: {verdict}"
        self.verdict.setText(verdict)
        self._activity = activity
        self._show_activity(overdue=self.busy)

    def show_options(self, options: Options) -> None:
        """Changed options carry into new tabs and later runs, so they are always in sight."""
        changed = changed_options(options)
        self.options.setText(f"⚙ {changed[0]}" if len(changed) == 1 else f"⚙ {len(changed)} options changed")
        self.options.setToolTip(", ".join(changed))
        for button in (self.options, self.reset):
            button.setVisible(bool(changed))

    def _show_activity(self, *, overdue: bool) -> None:
        activity = self._activity
        if not activity:
            self._busy_delay.stop()
        elif not overdue and not self._busy_delay.isActive():
            self._busy_delay.start()
        self.activity_label.setText(f"{activity}…" if activity and overdue else "")
        if self.busy != (bool(activity) and overdue):
            self.busy = not self.busy
            self._progress.setVisible(self.busy)
            self.busy_changed.emit()

"""The verdict, its certificate, and each engine's progress."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSplitter, QTableWidget, QVBoxLayout, QWidget

from dqviz.drawing.chart import Axis, Chart, series_colour
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.jobs.solve_job import VERDICTS, SolveState
from dqviz.gui.panels.panel import Panel, fill_table, style_table
from dqviz.gui.widgets.theme import tint
from dqviz.pipeline.verify import Listing

_MOST_RUNNERS = 3


def headline(state: SolveState | None) -> str:
    if state is None or state.solution is None:
        return ""
    verdict = VERDICTS[state.solution.verdict].capitalize()
    return f"{verdict} (UNSOUND)" if state.forced_state else f"{verdict}, verified" if state.verified else verdict


class ResultPanel(Panel):
    topics = ("solve",)

    def __init__(self) -> None:
        super().__init__()
        self.verdict = QLabel(textFormat=Qt.TextFormat.PlainText)
        font = self.verdict.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 1.4)
        self.verdict.setFont(font)
        self.details = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.table = QTableWidget()
        style_table(self.table, "Certificate")
        self.charts = [Canvas("Progress of an engine") for _ in range(_MOST_RUNNERS)]
        head, left, splitter = QHBoxLayout(), QWidget(), QSplitter(childrenCollapsible=False)
        head.setContentsMargins(8, 4, 4, 2)
        head.setSpacing(12)
        head.addWidget(self.verdict)
        head.addWidget(self.details, 1)
        layout = QVBoxLayout(left)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(head)
        layout.addWidget(self.table, 1)
        splitter.addWidget(left)
        for chart in self.charts:
            splitter.addWidget(chart)
            chart.resized.connect(self.update_if_in_sight)
        splitter.setSizes([5000, 2800, 2800, 2800])
        self.column.addWidget(splitter)
        self._listing: Listing | None = None

    def refresh(self) -> None:
        state = self.document.solve_state if self.document else None
        solution = state.solution if state else None
        self.verdict.setText(headline(state) or ("Solving…" if state else "Not solved yet"))
        verdict = solution.verdict if solution else None
        tint(
            self.verdict,
            "blame" if state and state.forced_state else {True: "exists", False: "forall", None: "muted"}[verdict],
        )
        self.details.setText(_details(state))
        listing = state.listing if state else None
        if listing is not self._listing:
            self._listing = listing
            more = (
                [["…", f"{listing.total - len(listing.rows):,} more in the exported certificate"]]
                if listing and listing.total > len(listing.rows)
                else []
            )
            fill_table(self.table, listing.columns if listing else [], listing.rows + more if listing else [])
        runners = list(state.progress.items()) if state else []
        for index, canvas in enumerate(self.charts):
            canvas.setVisible(index < len(runners))
            if index < len(runners):
                name, counters = runners[index]
                _draw_progress(canvas, name + " ★ won" * bool(solution and solution.engine == name), counters)


def _details(state: SolveState | None) -> str:
    if state is None:
        return "Press Solve (F7)."
    if state.solution is None:
        return ""
    if state.solution.verdict is None:
        return state.solution.reason[:1].upper() + state.solution.reason[1:] + "."
    subject = (
        f"The forced state after step {state.forced_state[1]:,}, not the input, was decided"
        if state.forced_state
        else "Decided"
    )
    return (
        f"{subject} by {state.solution.engine} in {state.solution.seconds:.2f} s. {state.proof or state.activity + '…'}"
    )


def _draw_progress(canvas: Canvas, title: str, counters: dict[str, list[tuple[float, float]]]) -> None:
    samples = [sample for series in counters.values() for sample in series]
    time = Axis(f"{title} (s)", 0, max(0.1, *(seconds for seconds, _ in samples)) * 1.05)
    amount = Axis("", 1, max(10, *(value for _, value in samples)) * 1.5, logarithmic=True)
    chart = Chart(canvas.width(), canvas.height(), time, amount, list(counters))
    for series, points in enumerate(counters.values()):
        chart.line(points, series_colour(series))
        chart.point(series, *points[-1])
    canvas.set_picture(chart.picture)

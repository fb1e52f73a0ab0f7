"""Each stage's statistics, as a table and a chart."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QSplitter, QTableWidget, QVBoxLayout, QWidget

from dqviz.debugger.panels.count_words import worded_counts
from dqviz.drawing.canvas.chart import Axis, Chart, number_text
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.panels.panel import Panel
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets.tables import fill_table, style_table
from dqviz.pipeline.statistics import SIZES, STAGES, StageStatistics

_HEADINGS = {
    "seconds": "Seconds",
    "peak_mb": "Peak MB",
    "universals": "∀",
    "existentials": "∃",
}
_MEASURES = ("seconds", "peak_mb", *SIZES)
_SHORT_NAMES = ("In", "Pre", "Gates", "NNF", "Macro", "Loc", "Elim", "Solve")


def statistics_of(document: OpenDocument) -> list[StageStatistics]:
    """The debugger's stages, and those that it has not run from a solve that took the same steps."""
    state, frame = document.solve_state, document.frame
    same_steps = state and frame and not (state.start.place or frame.manual_steps) and state.options == frame.options
    by_stage = {stage.stage: stage for stage in state.stages} if state and same_steps else {}
    by_stage.update((stage.stage, stage) for stage in (document.frame.statistics if document.frame else ()))
    return [by_stage[stage] for stage in STAGES if stage in by_stage]


class StatisticsPanel(Panel):
    topics = ("frame", "solve")

    def __init__(self) -> None:
        super().__init__()
        self.table = QTableWidget()
        style_table(self.table, "Statistics by stage")
        self.measure = QComboBox()
        self.measure.setAccessibleName("Measure to chart")
        for measure in _MEASURES:
            self.measure.addItem({"peak_mb": "peak memory (MB)"}.get(measure, measure), measure)
        self.measure.setCurrentText("edges")
        self.measure.currentIndexChanged.connect(self._draw)
        self.chart = Canvas("Chart of one measure by stage")
        self.chart.resized.connect(self._draw)
        above = QWidget()
        layout = QVBoxLayout(above)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.measure)
        layout.addWidget(self.chart, 1)
        splitter = QSplitter(Qt.Orientation.Vertical, handleWidth=1)
        splitter.addWidget(above)
        splitter.addWidget(self.table)
        splitter.setSizes([5000, 5000])
        self.column.addWidget(splitter)
        self._stages: list[StageStatistics] = []

    def refresh(self) -> None:
        stages = statistics_of(self.document) if self.document else []
        if stages == self._stages:
            return
        self._stages = stages
        rows = [
            [
                STAGES[stage.stage],
                f"{stage.seconds:.3f}",
                f"{stage.peak_mb:,.0f}",
                *(f"{stage.sizes[size]:,}" if size in stage.sizes else "" for size in SIZES),
                "; ".join(f"{name}: {count}" for name, count in worded_counts(stage.counts).items()),
            ]
            for stage in stages
        ]
        columns = ["Stage", *(_HEADINGS.get(measure, measure.capitalize()) for measure in _MEASURES), "Counts"]
        fill_table(self.table, columns, rows, range(1, len(columns) - 1))
        self._draw()

    def _draw(self) -> None:
        measure, short_name = self.measure.currentData(), dict(zip(STAGES, _SHORT_NAMES, strict=True))
        values = {stage.stage: stage.as_dict()[measure] for stage in self._stages if measure in stage.as_dict()}
        highest = max(values.values(), default=0) or 1
        across = Axis("", -0.5, max(len(values), 1) - 0.5)
        up = Axis("", 0, 1.2 * highest)  # With room for the number above the highest bar.
        chart = Chart(self.chart.width(), self.chart.height(), across, up, x_ticks=False)
        for place, (stage, value) in enumerate(values.items()):
            chart.bar(place, value, number_text(value))
            chart.label_below(place, short_name[stage])
        self.chart.set_picture(chart.picture)

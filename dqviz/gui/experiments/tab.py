"""The Experiments view: a batch's settings, its progress, and its report with plots."""

import os
import time
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QSplitter,
    QTableView,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from dqviz.debugger.session.frame import Listing
from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Picture, Text
from dqviz.drawing.output.files import Page
from dqviz.experiments.batch import run_batch
from dqviz.experiments.plan import Batch, read_answers
from dqviz.experiments.plots import cactus_plot, scatter_plot
from dqviz.experiments.report import contradictions, instance_table, report_text
from dqviz.experiments.results import Row, read_results
from dqviz.formats.source import Source
from dqviz.formula.notation import counted
from dqviz.gui.canvas.images import save_pages
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.experiments.form import ExperimentForm
from dqviz.gui.experiments.shrinking import ShrinkJob, Suspect, suspects_by_file
from dqviz.gui.jobs.job import Job
from dqviz.gui.widgets import dialogs
from dqviz.gui.widgets.banner import Banner
from dqviz.gui.widgets.listing_model import ListingModel
from dqviz.gui.widgets.tables import style_table
from dqviz.gui.widgets.theme import colours

_REPORT_SECONDS = 1.0  # Between reports, each of which goes over all rows.
_PLOT_FORMATS = {"svg": "SVG", "pdf": "PDF", "png": "PNG"}


class ExperimentsTab(QWidget):
    open_requested = Signal(str)
    shrunk = Signal(Source, str)
    activity_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.form, self.notice, self.progress = ExperimentForm(), Banner(), QProgressBar(format="%v of %m runs")
        self.progress.setAccessibleName("Runs done")
        self.report = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.report.setPlaceholderText("The report appears here. A results file that exists is resumed.")
        self.report.setAccessibleName("Report")
        self.report.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.instances, self._model = QTableView(), ListingModel(Listing([], []), self)
        self._files: list[str] = []
        self._suspects: dict[str, list[Suspect]] = {}  # By file.
        self.offer = Banner(dismissable=False)
        style_table(self.instances, "Instances; double-click to open one")
        self.instances.setModel(self._model)
        self.instances.activated.connect(lambda index: self.open_requested.emit(self._files[index.row()]))
        self.instances.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.instances.selectionModel().currentRowChanged.connect(self._offer_shrinking)
        self.plots = {
            "cactus": Canvas("Cactus plot", largest_fit=1.5),
            "scatter": Canvas("Scatter plot", largest_fit=1.5),
        }
        self.run_button, self.stop_button = QPushButton("Run"), QPushButton("Stop")
        self.run_button.clicked.connect(self.run)
        self.stop_button.clicked.connect(self.stop)
        self._job: Job | None = None
        self._lay_out()
        self._set_job(None)

    def _lay_out(self) -> None:
        controls, plots, left, right = QHBoxLayout(), QWidget(), QVBoxLayout(), QSplitter(Qt.Orientation.Vertical)
        for widget in (self.run_button, self.stop_button, self.progress):
            controls.addWidget(widget)
        settings = dialogs.scrolling(self.form)
        settings.setMinimumWidth(self.form.minimumSizeHint().width() + settings.verticalScrollBar().sizeHint().width())
        left.addWidget(settings, 1)
        left.addLayout(controls)
        row = QHBoxLayout(plots)
        row.setContentsMargins(0, 0, 0, 0)
        for (name, canvas), share in zip(self.plots.items(), (560, 440), strict=True):
            export, column = QPushButton(f"Export {name}…"), QVBoxLayout()
            export.clicked.connect(lambda _=False, name=name: self._ask_export(name))
            canvas.clicked.connect(self._open)
            canvas.set_picture(Picture(200, 40, [Text(100, 20, f"The {name} plot appears here.", 9, "muted")]))
            column.addWidget(canvas, 1)
            column.addWidget(export)
            row.addLayout(column, share)
        right.addWidget(plots)
        results = self._results = QTabWidget(documentMode=True)
        results.tabBar().setDrawBase(False)
        listed = QWidget()
        rows = QVBoxLayout(listed)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.addWidget(self.instances, 1)
        rows.addWidget(self.offer)
        results.addTab(self.report, "Report")
        results.addTab(listed, "Instances")
        right.addWidget(results)
        right.setSizes([6000, 4000])
        body, layout = QHBoxLayout(), QVBoxLayout(self)
        body.addLayout(left, 1)
        body.addWidget(right, 2)
        layout.addWidget(self.notice)
        layout.addLayout(body, 1)

    @property
    def activity(self) -> str:
        if self._job is None:
            return ""
        return "Shrinking" if isinstance(self._job, ShrinkJob) else "Running experiments"

    def _set_job(self, job: Job | None) -> None:
        self._job = job
        self.run_button.setEnabled(job is None)
        self.form.setEnabled(job is None)
        self.stop_button.setEnabled(job is not None)
        self._offer_shrinking()
        self.activity_changed.emit()

    def run(self) -> None:
        try:
            batch = self.form.batch()
        except ValueError as error:
            self.notice.warn(str(error))
            return
        self.notice.say("")
        job = Job()
        self._set_job(job)
        job.start(partial(self._work, job, batch), lambda _: self._set_job(None), self._failed)

    def _work(self, job: Job, batch: Batch) -> None:
        """Runs in the worker thread, which also prepares the report and the plots."""
        notes: list[str] = []
        answers = read_answers(batch.answers, notes.append) if batch.answers else {}
        rows, due = read_results(batch.output), 0.0
        first, second = batch.configurations[0].name, batch.configurations[min(1, len(batch.configurations) - 1)].name

        def publish() -> None:
            job.post(self._show_instances, *instance_table(rows, answers), suspects_by_file(rows, batch, answers))
            job.post(
                self._show,
                "\n".join([*notes, report_text(rows, answers)]),
                len(contradictions(rows, answers)),
                cactus_plot(rows),
                scatter_plot(rows, second, first),
            )

        def progress(done: int, total: int, row: Row | None) -> None:
            nonlocal due
            if row:
                rows.append(row)
            job.post(self._show_progress, done, total)
            if time.monotonic() >= due:
                publish()
                due = time.monotonic() + _REPORT_SECONDS

        run_batch(batch, progress, job.stopped)
        publish()

    def _show_progress(self, done: int, total: int) -> None:
        self.progress.setMaximum(total)
        self.progress.setValue(done)

    def _show_instances(
        self, columns: list[str], lines: dict[str, list[str]], suspects: dict[str, list[Suspect]]
    ) -> None:
        chosen, scrolled = self._chosen_file(), self.instances.verticalScrollBar().value()
        self._files, self._suspects = sorted(lines, key=lambda file: file not in suspects), suspects
        rows = [[*lines[file], "⚠ can be shrunk" if file in suspects else ""] for file in self._files]
        self._model.show_listing(Listing([*columns, ""], rows))
        self.instances.resizeColumnsToContents()
        if chosen in lines:
            self.instances.selectRow(self._files.index(chosen))
        self.instances.verticalScrollBar().setValue(scrolled)

    def _chosen_file(self) -> str:
        row = self.instances.currentIndex().row()
        return self._files[row] if 0 <= row < len(self._files) else ""

    def _show_a_suspect(self) -> None:
        self._results.setCurrentIndex(1)
        self.instances.selectRow(0)

    def _offer_shrinking(self) -> None:
        file = self._chosen_file()
        if self._job or file not in self._suspects:
            self.offer.say("")
            return
        names = " and ".join(suspect.name for suspect in self._suspects[file])
        text = (
            f"{os.path.basename(file)} may show a fault in {names}. dqviz can make a small formula that shows it too."
        )
        self.offer.say(text, "Shrink", partial(self._shrink, file, self._suspects[file]))

    def _shrink(self, file: str, suspects: list[Suspect]) -> None:
        """Of solvers that contradict one another, only shrinking tells which is right, so each gets its turn."""
        suspect, *others = suspects
        job = ShrinkJob(file, suspect)

        def finished(small: Source | None, story: str) -> None:
            self._set_job(None)
            if small:
                self.notice.say(story)
                self.shrunk.emit(small, story)
            elif others and not job.stopped():
                self._shrink(file, others)
            else:
                self.notice.warn(story)

        job.progressed.connect(self.notice.say)
        job.finished.connect(finished)
        self._set_job(job)

    def _show(self, report: str, contradicted: int, cactus: Picture, scatter: Picture) -> None:
        scrolled = self.report.verticalScrollBar().value()
        self.report.setPlainText(report)
        self.report.verticalScrollBar().setValue(scrolled)
        self.plots["cactus"].set_picture(cactus)
        self.plots["scatter"].set_picture(scatter)
        if contradicted:
            text = (
                f"Verdicts contradict each other on {counted(contradicted, 'instance')}, which the report lists first."
            )
            self.notice.warn(text, "Show" if self._suspects else "", self._show_a_suspect)

    def _failed(self, error: Exception) -> None:
        self._set_job(None)
        self.notice.warn(str(error))

    def _open(self, link: links.Link | None) -> None:
        if isinstance(link, links.OpenFile):
            self.open_requested.emit(link.path)

    def _ask_export(self, name: str) -> None:
        stem = os.path.join(os.path.dirname(self.form.output.text()), name)
        dialogs.choose_target(self, "Export Plot", stem, _PLOT_FORMATS, partial(self.export, name))

    def export(self, name: str, path: str) -> None:
        work = partial(save_pages, [Page(self.plots[name].picture)], path, colours(), 2)
        Job().start(work, lambda _: self.notice.say(f"Wrote {path}."), lambda error: self.notice.warn(str(error)))

    def stop(self) -> None:
        if self._job:
            self._job.stop()

    def shut_down(self) -> None:
        if self._job:
            self._job.abandon()

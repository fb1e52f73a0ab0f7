"""The settings of a batch, as a form."""

import os

from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSpinBox,
    QWidget,
)

from dqviz.experiments.plan import DEFAULT_SETTINGS, Batch, make_configurations
from dqviz.gui.widgets import dialogs

_LINES = 6  # Of each list. The whole form then fits a window of 1280×720.


def _lines(box: QPlainTextEdit) -> list[str]:
    return [line.strip() for line in box.toPlainText().splitlines() if line.strip()]


def _pairs(box: QPlainTextEdit) -> list[tuple[str, str]]:
    pairs = [line.partition(":") for line in _lines(box)]
    if not all(colon for _, colon, _ in pairs):
        raise ValueError("Each configuration or solver is one line: a name, a colon, and its settings or command.")
    return [(name.strip(), rest.strip()) for name, _, rest in pairs]


class ExperimentForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.paths = self._box("Instances", "Files or folders, one a line")
        self.configurations = self._box("Configurations of dqviz", "name: option=value …")
        self.configurations.setPlainText(
            "\n".join(f"{name}: {settings}" for name, settings in DEFAULT_SETTINGS.items())
        )
        self.solvers = self._box("Other solvers", "name: command {}\nIt must exit 10 or 20; {} is the file.")
        self.timeout = QDoubleSpinBox(maximum=1e6, value=10, decimals=1, suffix=" s")
        self.memory = QSpinBox(maximum=10**7, value=4096, suffix=" MB")
        self.workers = QSpinBox(maximum=4096)
        self.workers.setSpecialValueText("fill the cores")
        self.answers = QLineEdit(placeholderText="optional")
        self.output = QLineEdit(os.path.abspath("results.csv"))
        self.scheduler = QLineEdit(placeholderText="optional Dask address")
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        files, folder = QPushButton("Add files…"), QPushButton("Add folder…")
        files.clicked.connect(lambda: dialogs.choose_files(self, "Add Files", "", "All files (*)", self._add))
        folder.clicked.connect(lambda: dialogs.choose_files(self, "Add Folder", "", "", self._add))
        for box in (self.paths, self.configurations, self.solvers):
            form.addRow(dialogs.label(box.accessibleName()))
            form.addRow(box)
            if box is self.paths:
                form.addRow(_row(files, folder))
        answers, output = QPushButton("Choose…"), QPushButton("Choose…")
        answers.clicked.connect(
            lambda: dialogs.choose_files(
                self, "Answers", "", "All files (*)", lambda paths: self.answers.setText(paths[0])
            )
        )
        output.clicked.connect(
            lambda: dialogs.choose_target(
                self, "Results", "results", {"csv": "CSV"}, self.output.setText, confirm=False
            )
        )
        for title, *widgets in (
            ("Time for each run", self.timeout),
            ("Memory for each run", self.memory),
            ("Runs at once", self.workers),
            ("Known answers", self.answers, answers),
            ("Results file", self.output, output),
            ("Cluster", self.scheduler),
        ):
            widgets[0].setAccessibleName(title)
            form.addRow(title, _row(*widgets))

    @staticmethod
    def _box(name: str, hint: str) -> QPlainTextEdit:
        box = QPlainTextEdit(placeholderText=hint, tabChangesFocus=True)
        box.setAccessibleName(name)
        box.setFixedHeight(_LINES * box.fontMetrics().lineSpacing())
        return box

    def _add(self, paths: list[str]) -> None:
        self.paths.setPlainText("\n".join([*_lines(self.paths), *paths]))

    def batch(self) -> Batch:
        """Raises ValueError with a message for the user."""
        if not _lines(self.paths) or not self.output.text():
            raise ValueError("Add instances and name a results file first.")
        scheduler = self.scheduler.text().strip()
        configurations = make_configurations(_pairs(self.configurations), _pairs(self.solvers), local=not scheduler)
        limits = (self.timeout.value(), self.memory.value(), self.workers.value())
        return Batch(
            tuple(_lines(self.paths)), self.output.text(), configurations, *limits, scheduler, self.answers.text()
        )


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    return row

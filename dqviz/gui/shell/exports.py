"""Exporting the current state: formula, picture, statistics or certificate."""

import os
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QHBoxLayout, QSpinBox, QWidget

from dqviz.debugger.messages import Call
from dqviz.debugger.presenter import Presenter
from dqviz.drawing.files import PICTURE_FORMATS, Page
from dqviz.drawing.svg import write_svg
from dqviz.export import FORMULA_FORMATS
from dqviz.formats.atomic import write_atomically
from dqviz.gui.canvas.images import as_image, save_pages
from dqviz.gui.jobs.job import Job
from dqviz.gui.panels.statistics import statistics_of
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets import dialogs
from dqviz.gui.widgets.theme import colours
from dqviz.pipeline.statistics import statistics_csv, statistics_json

_SCOPES = ("The current view", "The whole graph", "A range of steps, one PDF page each")


def suggested_stem(document: OpenDocument, suffix: str = "") -> str:
    name = document.name
    for _ in range(1 + name.endswith((".gz", ".bz2", ".xz"))):
        name = os.path.splitext(name)[0]
    # Qt takes whatever follows a dot for the extension.
    return os.path.join(os.path.dirname(document.path or document.workspace_path), name.replace(".", "_") + suffix)


class Exports:
    def __init__(self, parent: QWidget, document: OpenDocument) -> None:
        self._parent, self._document = parent, document
        self._stem = suggested_stem(document, f"-{document.frame.bookmark.stage}" if document.frame else "")

    def _in_background(self, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        Job().start(work, done, lambda error: self._document.noticed.emit(str(error), True))

    def _written(self, path: str) -> Callable[[Any], None]:
        return lambda _: self._document.noticed.emit(f"Wrote {path}.", False)

    def ask_formula(self) -> None:
        dialogs.choose_target(self._parent, "Export Formula", self._stem, FORMULA_FORMATS, self.formula)

    def formula(self, path: str) -> None:
        self._document.query(Call(Presenter.export_formula, path), done=self._written(path), title="Exporting")

    def ask_picture(self) -> None:
        frame = self._document.frame
        assert frame
        page, scope, scale = QWidget(), QComboBox(), QDoubleSpinBox(minimum=0.25, maximum=16, value=2, suffix=" ×")
        scope.addItems(_SCOPES if frame.steps else _SCOPES[:2])
        first = QSpinBox(
            maximum=frame.steps, value=frame.bookmark.position if frame.bookmark.position < frame.steps else 0
        )
        last = QSpinBox(maximum=frame.steps, value=first.value() + 20, prefix="to ")
        steps = QHBoxLayout()
        for box, name in ((first, "First step"), (last, "Last step")):
            box.setAccessibleName(name)
            box.setEnabled(False)
            scope.currentIndexChanged.connect(lambda index, box=box: box.setEnabled(index == 2))
            steps.addWidget(box)
        form = QFormLayout(page)
        form.addRow("Export", scope)
        form.addRow("Steps", steps)
        form.addRow("Scale of a PNG", scale)

        def accept() -> None:
            choice = (
                scope.currentIndex() == 1,
                (first.value(), last.value()) if scope.currentIndex() == 2 else None,
                scale.value(),
            )
            formats = {"pdf": "PDF"} if choice[1] else PICTURE_FORMATS
            dialogs.choose_target(
                self._parent, "Export Picture", self._stem, formats, lambda path: self.picture(path, *choice)
            )

        dialogs.dialog(self._parent, "Export Picture", page, accepted=accept)

    def picture(self, path: str, whole: bool = False, steps: tuple[int, int] | None = None, scale: float = 2) -> None:
        palette = colours()

        def save(pages: list[Page]) -> None:
            self._in_background(lambda: save_pages(pages, path, palette, scale), self._written(path))

        self._document.query(Call(Presenter.pages, whole, steps), done=save, title="Exporting")

    def copy_picture(self) -> None:
        assert self._document.frame
        picture, palette = self._document.frame.picture, colours()

        def copy(content: tuple[QImage, str]) -> None:
            data = QMimeData()
            data.setImageData(content[0])
            data.setData("image/svg+xml", content[1].encode())
            QGuiApplication.clipboard().setMimeData(data)
            self._document.noticed.emit("Copied the picture.", False)

        self._in_background(lambda: (as_image(picture, palette, 2), write_svg(picture, palette)), copy)

    def ask_statistics(self) -> None:
        stem = suggested_stem(self._document, "-statistics")
        dialogs.choose_target(self._parent, "Export Statistics", stem, {"csv": "CSV", "json": "JSON"}, self.statistics)

    def statistics(self, path: str) -> None:
        document = self._document
        about = {"file": document.name, **({"unsound": True} if document.frame and document.frame.unsound else {})}
        self._write(
            path,
            (statistics_json if path.lower().endswith(".json") else statistics_csv)(statistics_of(document), about),
        )

    def ask_certificate(self) -> None:
        state = self._document.solve_state
        assert state and state.solution and state.solution.certificate
        text = state.solution.certificate
        formats = {"aag": "ASCII AIGER"} if state.solution.verdict else {"txt": "Conflicting assignments"}
        dialogs.choose_target(
            self._parent,
            "Export Certificate",
            suggested_stem(self._document),
            formats,
            lambda path: self._write(path, text),
        )

    def _write(self, path: str, text: str) -> None:
        self._in_background(lambda: write_atomically(path, text.encode("utf-8", "replace")), self._written(path))

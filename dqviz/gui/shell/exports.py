"""Exporting the current state: formula, picture, statistics or certificate."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QWidget

from dqviz.callbacks import ignore
from dqviz.debugger.session.frame import PictureChoice
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.presenter import Presenter
from dqviz.drawing.canvas.palette import LIGHT, Palette
from dqviz.drawing.output.files import PICTURE_FORMATS, Page
from dqviz.drawing.output.svg import write_svg
from dqviz.export import FORMULA_FORMATS, LINEAR_FORMATS, split_extension, write_certificate
from dqviz.formats.atomic import write_atomically
from dqviz.formats.certificates import CONFLICT_HEADER
from dqviz.formats.errors import ExportError
from dqviz.gui.canvas.images import as_image, save_pages
from dqviz.gui.jobs.job import Job
from dqviz.gui.panels.statistics import statistics_of
from dqviz.gui.shell.picture_dialog import PictureForm, draw_pages, view_on_screen
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets import dialogs
from dqviz.options import Options
from dqviz.pipeline.complete import DESIGN_EXTENSIONS, GAME_EXTENSIONS, complete_in_child
from dqviz.pipeline.events import Solution
from dqviz.pipeline.solve import solve
from dqviz.pipeline.statistics import statistics_csv, statistics_json
from dqviz.processes.endings import Ending
from dqviz.processes.waiting import Limits

_CIRCUIT_FORMATS = {"blif": "BLIF", "v": "Verilog", "aag": "ASCII AIGER", "aig": "Binary AIGER"}
_OUR_PICTURE = "dqviz picture"

SetOptions = Callable[[Options, Callable[[], object]], object]  # With what to do once they hold.


def suggested_stem(document: OpenDocument, suffix: str = "") -> str:
    name = document.name
    if name.endswith((".gz", ".bz2", ".xz")):
        name, _ = os.path.splitext(name)
    name, _ = os.path.splitext(name)
    # Qt takes whatever follows a dot for the extension.
    origin = document.disk.path or (document.content.source.name if document.content else "")
    return os.path.join(os.path.dirname(origin), name.replace(".", "_") + suffix)


def _aiger(content: str) -> dict[str, str]:
    return {"aag": f"{content}, ASCII AIGER", "aig": f"{content}, binary AIGER"}


def hand_over_clipboard() -> None:
    """Data that Python made must be gone before Python is, or Qt crashes in deleting it. The image stays."""
    clipboard = QGuiApplication.clipboard()
    data = clipboard.mimeData()
    if data and data.objectName() == _OUR_PICTURE:
        clipboard.setImage(clipboard.image())


class Exports:
    def __init__(self, parent: QWidget, document: OpenDocument, set_options: SetOptions) -> None:
        self._parent, self._document, self._set_options = parent, document, set_options
        self._stem = suggested_stem(document, f"-{document.frame.bookmark.stage}" if document.frame else "")

    def _in_background(self, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        Job().start(work, done, lambda error: self._document.alarmed.emit(str(error)))

    def _written(self, path: str) -> Callable[[Any], None]:
        return lambda _: self._document.noticed.emit(f"Wrote {path}.")

    def ask_formula(self) -> None:
        dialogs.choose_target(self._parent, "Export Formula", self._stem, FORMULA_FORMATS, self.formula)

    def formula(self, path: str) -> None:
        self._document.query(
            Call(Presenter.export_formula, path), self._written(path), "Exporting", partial(self._not_exported, path)
        )

    def _not_exported(self, path: str, error: Exception) -> None:
        frame, content = self._document.frame, self._document.content
        not_linear = (
            isinstance(error, ExportError) and "keep_qbf" in str(error) and split_extension(path)[0] in LINEAR_FORMATS
        )
        if not (not_linear and frame and content and content.is_qbf and not frame.options.keep_qbf):
            self._document.report(error)
            return
        redo = partial(self._set_options, replace(frame.options, keep_qbf=True), partial(self.formula, path))
        details = "The option keep_qbf leaves out the steps that do that. Redo this stage with it, and export that?"
        dialogs.ask(
            self._parent,
            "The steps so far have made this QBF a DQBF.",
            details,
            {"Redo and Export": redo, "Cancel": ignore},
        )

    def ask_picture(self) -> None:
        assert self._document.frame
        form = PictureForm(self._document, self._document.frame)

        def accept() -> None:
            try:
                choice = form.choice()
            except ValueError as error:
                self._document.report(error)
                return
            write = partial(self._picture, choice, form.colours(), form.scale.value())
            formats = {"pdf": "PDF"} if choice.steps else PICTURE_FORMATS
            dialogs.choose_target(self._parent, "Export Picture", self._stem, formats, write)

        dialogs.dialog(self._parent, "Export Picture", form, accepted=accept)

    def _picture(self, choice: PictureChoice, palette: Palette, scale: float, path: str) -> None:
        def save(pages: list[Page]) -> None:
            self._in_background(lambda: save_pages(pages, path, palette, scale), self._written(path))

        draw_pages(self._document, choice, save, self._document.report)

    def copy_picture(self) -> None:
        """As the dialog would export it if nothing were changed."""
        assert self._document.frame

        def copy(content: tuple[QImage, str]) -> None:
            image, svg = content
            data = QMimeData()
            data.setObjectName(_OUR_PICTURE)
            data.setImageData(image)
            data.setData("image/svg+xml", svg.encode())
            QGuiApplication.clipboard().setMimeData(data)
            self._document.noticed.emit("Copied the picture.")

        def paint(pages: list[Page]) -> None:
            picture = pages[0].picture
            self._in_background(lambda: (as_image(picture, LIGHT, scale=2), write_svg(picture, LIGHT)), copy)

        draw_pages(self._document, PictureChoice(view_on_screen(self._document)), paint, self._document.report)

    def ask_completed(self) -> None:
        document, state = self._document, self._document.solve_state
        assert document.frame and state and state.solution
        extensions: tuple[str, ...]
        if document.frame.kind == "game":
            title, suffix, extensions = "Export the Controller", "-controlled", GAME_EXTENSIONS
        else:
            title, suffix, extensions = "Export the Completed Design", "-completed", DESIGN_EXTENSIONS
        formats = {extension: _CIRCUIT_FORMATS[extension] for extension in extensions}
        write = partial(self._completed, state.solution, formats)
        dialogs.choose_target(self._parent, title, suggested_stem(document, suffix), formats, write)

    def _completed(self, solution: Solution, formats: dict[str, str], path: str) -> None:
        document, extension = self._document, os.path.splitext(path)[1].lower().lstrip(".")
        assert document.content
        source = document.content.source
        if extension not in formats:
            document.alarmed.emit(f"{path}: the extension must be one of {', '.join('.' + each for each in formats)}.")
            return

        def work(cancelled: Callable[[], bool]) -> str:
            completed = complete_in_child(source, solution, extension, Limits(cancelled=cancelled))
            if isinstance(completed, Ending):
                raise ExportError(f"Nothing was written: {completed.reason('the completion')}.")
            write_atomically(path, completed.data)
            return f"Wrote {path}: {completed.summary}."

        document.solves.run_errand("Completing the circuit", work, document.noticed.emit, document.report)

    def ask_play(self) -> None:
        shown = self._document.game.shown
        assert shown
        stem, waveforms = suggested_stem(self._document, "-play"), shown.position.play.as_vcd
        formats = {"vcd": "Value change dump"}
        dialogs.choose_target(
            self._parent, "Export the Play", stem, formats, lambda path: self._write(path, waveforms())
        )

    def ask_statistics(self) -> None:
        stem = suggested_stem(self._document, "-statistics")
        dialogs.choose_target(self._parent, "Export Statistics", stem, {"csv": "CSV", "json": "JSON"}, self.statistics)

    def statistics(self, path: str) -> None:
        document = self._document
        about: dict[str, object] = {"file": document.name}
        if document.frame and document.frame.unsound:
            about["unsound"] = True
        as_text = statistics_json if path.lower().endswith(".json") else statistics_csv
        self._write(path, as_text(statistics_of(document), about))

    def ask_certificate(self) -> None:
        state = self._document.solve_state
        assert state and state.solution and state.solution.certificate
        text = state.solution.certificate
        if state.solution.verdict:
            formats = _aiger("Skolem functions")
        else:
            formats = {"txt": "Conflicting assignments" if text.startswith(CONFLICT_HEADER) else "Refutation by lemmas"}
            if self._document.content and self._document.content.is_qbf:
                formats |= _aiger("Herbrand functions")
        dialogs.choose_target(
            self._parent,
            "Export Certificate",
            suggested_stem(self._document),
            formats,
            partial(self._certificate, text),
        )

    def _certificate(self, text: str, path: str) -> None:
        document = self._document

        def write(text: str) -> None:
            self._in_background(partial(write_certificate, text, path), self._written(path))

        def found(solution: Solution) -> None:
            if solution.strategy is None:
                document.alarmed.emit(f"No Herbrand functions: {solution.reason or solution.no_strategy}.")
            else:
                write(solution.strategy)

        wants_functions = split_extension(path)[0] in ("aag", "aig")
        if wants_functions and not text.startswith("aag") and document.content and document.frame:
            source, options = document.content.source, document.frame.options

            def work(cancelled: Callable[[], bool]) -> Solution:  # Herbrand functions take a solve of their own.
                return solve(source, options, cancelled=cancelled, strategy=True)

            document.solves.run_errand("Making Herbrand functions", work, found, document.report)
        else:
            write(text)

    def ask_text(self, title: str, suffix: str, extension: str, text: str) -> None:
        stem, formats = suggested_stem(self._document, suffix), {extension: FORMULA_FORMATS[extension]}
        dialogs.choose_target(self._parent, title, stem, formats, lambda path: self._write(path, text))

    def _write(self, path: str, text: str) -> None:
        self._in_background(lambda: write_atomically(path, text.encode("utf-8", "replace")), self._written(path))

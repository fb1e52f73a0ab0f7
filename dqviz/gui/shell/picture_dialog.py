"""The choices for exporting a picture, with a preview."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QImage, QPixmap, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QSpinBox,
    QWidget,
)
from shiboken6 import isValid

from dqviz.debugger.session.board import Board
from dqviz.debugger.session.frame import Frame, PictureChoice
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.presenter import Presenter
from dqviz.drawing.canvas.palette import DARK, LIGHT, Palette
from dqviz.drawing.figure import FigureSize, parse_width
from dqviz.drawing.output.files import Page
from dqviz.formats.errors import ExportError
from dqviz.gui.canvas.images import as_image
from dqviz.gui.jobs.job import Job
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.tab.places import Centre
from dqviz.gui.widgets import dialogs

_VIEW, _WHOLE = "The current view", "All of it"
_CHANGE, _STEPS = "Before and after this step", "A range of steps, a PDF page each"
_NATURAL = "As it comes"
_WIDTHS = {_NATURAL: "", "One column": "column", "LNCS page": "lncs", "Two columns": "page"}
_PREVIEW_WIDTH, _PREVIEW_HEIGHT = 520, 340


def view_on_screen(document: OpenDocument) -> str:
    if document.place.centre == Centre.PROBLEM:
        return "problem"
    return "scopes" if document.frame and document.frame.bookmark.view.scopes else "gates"


def draw_pages(
    document: OpenDocument,
    choice: PictureChoice,
    done: Callable[[list[Page]], object],
    failed: Callable[[Exception], object],
) -> None:
    if choice.view != "problem" or not document.frame or document.frame.kind != "game":
        document.query(Call(Presenter.pages, choice), done, "Drawing", failed)
    elif document.game.shown:
        document.game.query(Call(Board.pages, choice), done, failed)
    else:
        failed(ExportError("There is no play yet. The view Problem begins one."))


class PictureForm(QWidget):
    def __init__(self, document: OpenDocument, frame: Frame) -> None:
        super().__init__()
        self._document = document
        self._wanted: object = None  # The choices whose preview is awaited.
        position = frame.bookmark.position
        self.extent, self.view, self.theme = QComboBox(), QComboBox(), QComboBox()
        self.extent.addItems([_VIEW, _WHOLE])
        if position:
            self.extent.addItem(_CHANGE)
        if frame.steps:
            self.extent.addItem(_STEPS)
        self.view.addItems(["Problem", "Scopes", "Gates"] if frame.kind != "other" else ["Scopes", "Gates"])
        self.view.setCurrentText(view_on_screen(document).title())
        self.theme.addItems(["Light", "Dark"])
        self.first = QSpinBox(maximum=frame.steps, value=position if position < frame.steps else 0)
        self.last = QSpinBox(maximum=frame.steps, value=self.first.value() + 20, prefix="to ")
        self.print_width = QComboBox(editable=True)
        self.print_width.addItems(list(_WIDTHS))
        self.print_width.setToolTip("Or type one, such as 8.5cm, 3.3in or 240pt")
        self.least_text = QDoubleSpinBox(minimum=3, maximum=24, value=7, decimals=1, suffix=" pt")
        self.fold = QCheckBox("Fold what does not fit")
        self.marks, self.names = QCheckBox("Marks, as of the selection"), QCheckBox("Names of gates")
        self.scale = QDoubleSpinBox(minimum=0.25, maximum=16, value=2, suffix=" ×")
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._lay_out()
        for box in (self.extent, self.view, self.theme, self.print_width):
            box.currentTextChanged.connect(self._ask_for_preview)
        for signal in (self.first.valueChanged, self.least_text.valueChanged):
            signal.connect(self._ask_for_preview)
        for switch in (self.fold, self.marks, self.names):
            switch.toggled.connect(self._ask_for_preview)
        self._ask_for_preview()

    def _lay_out(self) -> None:
        steps, fields, layout = QHBoxLayout(), QWidget(), QHBoxLayout(self)
        for box, name in ((self.first, "First step"), (self.last, "Last step")):
            box.setAccessibleName(name)
            steps.addWidget(box)
        form = QFormLayout(fields)
        form.addRow("Export", self.extent)
        form.addRow("Steps", steps)
        form.addRow("View", self.view)
        form.addRow("Width in print", self.print_width)
        form.addRow("Smallest text", self.least_text)
        form.addRow("", self.fold)
        form.addRow("Theme", self.theme)
        form.addRow("With", self.marks)
        form.addRow("", self.names)
        form.addRow("Scale of a PNG", self.scale)
        scrolling = dialogs.scrolling(fields)
        scrolling.setFixedWidth(fields.sizeHint().width() + scrolling.verticalScrollBar().sizeHint().width())
        room = self.screen().availableSize()
        beside, below = room.width() - scrolling.width() - 60, room.height() - 110  # Less the dialog's own parts.
        self.preview.setFixedSize(max(min(_PREVIEW_WIDTH, beside), 120), min(_PREVIEW_HEIGHT, below))
        scrolling.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scrolling)
        layout.addWidget(self.preview)

    def choice(self) -> PictureChoice:
        """Raises ValueError for a width that cannot be read."""
        extent, typed = self.extent.currentText(), self.print_width.currentText().strip()
        width = _WIDTHS.get(typed, typed)
        size = FigureSize(parse_width(width), self.least_text.value(), fold=self.fold.isChecked()) if width else None
        return PictureChoice(
            view=self.view.currentText().lower(),
            whole=extent == _WHOLE,
            steps=(self.first.value(), self.last.value()) if extent == _STEPS else None,
            marks=self.marks.isChecked(),
            names=self.names.isChecked(),
            change=extent == _CHANGE,
            figure=size,
        )

    def colours(self) -> Palette:
        return DARK if self.theme.currentText() == "Dark" else LIGHT

    def _enable_what_counts(self) -> None:
        extent, has_width = self.extent.currentText(), self.print_width.currentText() not in ("", _NATURAL)
        is_graph = self.view.currentText() != "Problem"
        for box in (self.first, self.last):
            box.setEnabled(extent == _STEPS)
        self.marks.setEnabled(extent in (_VIEW, _WHOLE))  # A page of a step is nothing without them.
        self.names.setEnabled(is_graph)
        self.least_text.setEnabled(has_width)
        self.fold.setEnabled(has_width and is_graph)

    def _ask_for_preview(self) -> None:
        self._enable_what_counts()
        wanted = self._wanted = object()
        colours, ratio, room = self.colours(), self.devicePixelRatioF(), self.preview.size()

        def show(result: QImage | Exception) -> None:
            if self._wanted is not wanted or not isValid(self):
                return
            if isinstance(result, QImage):
                result.setDevicePixelRatio(ratio)
                self.preview.setPixmap(QPixmap.fromImage(result))
            else:
                self.preview.setText(str(result))

        def paint(pages: list[Page]) -> None:
            picture = pages[0].picture
            scale = min(room.width() / picture.width, room.height() / picture.height, 1) * ratio
            Job().start(partial(as_image, picture, colours, scale), show, show)

        try:
            choice = self.choice()
        except ValueError as error:
            show(error)
            return
        first_page = choice._replace(steps=(self.first.value(), self.first.value())) if choice.steps else choice
        draw_pages(self._document, first_page, paint, show)

"""The choices for exporting a picture, with a preview."""

from functools import partial

from PySide6.QtGui import QImage, QPixmap, Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QHBoxLayout, QLabel, QSpinBox, QWidget
from shiboken6 import isValid

from dqviz.debugger.session.frame import Frame, PictureChoice
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.presenter import Presenter
from dqviz.drawing.canvas.palette import DARK, LIGHT, Palette
from dqviz.drawing.output.files import Page
from dqviz.gui.canvas.images import as_image
from dqviz.gui.jobs.job import Job
from dqviz.gui.tab.open_document import OpenDocument

_VIEW, _WHOLE, _STEPS = "The current view", "The whole graph", "A range of steps, one PDF page each"
_PREVIEW_WIDTH, _PREVIEW_HEIGHT = 520, 270


class PictureForm(QWidget):
    def __init__(self, document: OpenDocument, frame: Frame) -> None:
        super().__init__()
        self._document = document
        self._wanted: object = None  # The choices whose preview is awaited.
        self.extent, self.view, self.theme = QComboBox(), QComboBox(), QComboBox()
        self.extent.addItems([_VIEW, _WHOLE, _STEPS] if frame.steps else [_VIEW, _WHOLE])
        self.view.addItems(["Gates", "Scopes"])
        self.view.setCurrentIndex(frame.bookmark.view.scopes)
        self.theme.addItems(["Light", "Dark"])
        position = frame.bookmark.position
        self.first = QSpinBox(maximum=frame.steps, value=position if position < frame.steps else 0)
        self.last = QSpinBox(maximum=frame.steps, value=self.first.value() + 20, prefix="to ")
        self.marks, self.names = QCheckBox("Marks of the selection and the step"), QCheckBox("Names of gates")
        self.scale = QDoubleSpinBox(minimum=0.25, maximum=16, value=2, suffix=" ×")
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.preview.setFixedSize(_PREVIEW_WIDTH, _PREVIEW_HEIGHT)
        self._lay_out()
        for box in (self.extent, self.view, self.theme):
            box.currentIndexChanged.connect(self._ask_for_preview)
        for signal in (self.first.valueChanged, self.marks.toggled, self.names.toggled):
            signal.connect(self._ask_for_preview)
        self._ask_for_preview()

    def _lay_out(self) -> None:
        steps, form, layout = QHBoxLayout(), QFormLayout(), QHBoxLayout(self)
        for box, name in ((self.first, "First step"), (self.last, "Last step")):
            box.setAccessibleName(name)
            steps.addWidget(box)
        form.addRow("Export", self.extent)
        form.addRow("Steps", steps)
        form.addRow("View", self.view)
        form.addRow("Theme", self.theme)
        form.addRow("With", self.marks)
        form.addRow("", self.names)
        form.addRow("Scale of a PNG", self.scale)
        layout.addLayout(form)
        layout.addWidget(self.preview)

    def choice(self) -> PictureChoice:
        extent = self.extent.currentText()
        return PictureChoice(
            scopes=self.view.currentText() == "Scopes",
            whole=extent == _WHOLE,
            steps=(self.first.value(), self.last.value()) if extent == _STEPS else None,
            marks=self.marks.isChecked(),
            names=self.names.isChecked(),
        )

    def colours(self) -> Palette:
        return DARK if self.theme.currentIndex() else LIGHT

    def _ask_for_preview(self) -> None:
        choice, colours, ratio = self.choice(), self.colours(), self.devicePixelRatioF()
        wanted = self._wanted = object()
        for box in (self.first, self.last):
            box.setEnabled(choice.steps is not None)
        self.marks.setEnabled(choice.steps is None)  # A page of a step is nothing without them.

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
            scale = min(_PREVIEW_WIDTH / picture.width, _PREVIEW_HEIGHT / picture.height, 1) * ratio
            Job().start(partial(as_image, picture, colours, scale), show, show)

        first_page = choice._replace(steps=(self.first.value(), self.first.value())) if choice.steps else choice
        self._document.query(Call(Presenter.pages, first_page), paint, "Drawing the preview", failed=show)

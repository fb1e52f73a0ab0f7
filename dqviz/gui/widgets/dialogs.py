"""Small dialogs. None blocks in a nested event loop: each calls back when it is answered."""

from collections.abc import Callable, Mapping
from itertools import compress

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QGuiApplication, QIcon
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QMessageBox,
    QPlainTextEdit,
    QScrollArea,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from dqviz.callbacks import ignore
from dqviz.debugger.session.frame import Listing
from dqviz.drawing.gates.legend import draw_legend
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.widgets.listing_model import ListingModel
from dqviz.gui.widgets.tables import style_table

_TITLE_BAR = 32  # Pixels, about.

Button = QDialogButtonBox.StandardButton
Choices = Mapping[str, Callable[[], object]]


def ask(parent: QWidget, text: str, details: str, choices: Choices, *, alarming: bool = True) -> None:
    """The first choice is the default, and the last one is what Escape means."""
    icon = QMessageBox.Icon.Warning if alarming else QMessageBox.Icon.Question
    box = QMessageBox(icon, "dqviz", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{text}\n\n{details}".strip())
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = {box.addButton(label, QMessageBox.ButtonRole.ActionRole): action for label, action in choices.items()}
    box.setDefaultButton(next(iter(buttons)))
    box.setEscapeButton(list(buttons)[-1])

    def answered() -> None:
        for button, action in buttons.items():
            if button is box.clickedButton():
                action()

    box.finished.connect(answered)
    box.open()


def tell(parent: QWidget, text: str, details: str = "") -> None:
    ask(parent, text, details, {"OK": ignore})


def dialog(
    parent: QWidget | None, title: str, *widgets: QWidget, accepted: Callable[[], object] | None = None
) -> QDialog:
    """With `accepted` it is modal and has OK and Cancel; without, it only shows something."""
    window = QDialog(parent)
    window.setWindowTitle(title)
    window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = QDialogButtonBox(Button.Ok | Button.Cancel if accepted else Button.Close)
    buttons.accepted.connect(window.accept)
    buttons.rejected.connect(window.reject)
    for button in buttons.buttons():
        button.setIcon(QIcon())
    layout = QVBoxLayout(window)
    for widget in (*widgets, buttons):
        layout.addWidget(widget)
    if accepted:
        window.accepted.connect(accepted)
        window.open()
    else:
        window.show()
    return window


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    room = window.screen().availableGeometry().adjusted(0, _TITLE_BAR, 0, 0)
    window.resize(QSize(width, height).boundedTo(room.size()))
    if not room.contains(window.geometry()):
        window.move(room.center() - window.rect().center())


def scrolling(content: QWidget) -> QScrollArea:
    """Keeps all of a form within reach on a small screen."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setWidget(content)
    return area


def label(text: str) -> QLabel:
    return QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)


def choose_files(
    parent: QWidget,
    title: str,
    folder: str,
    filters: str,
    chosen: Callable[[list[str]], object],
    *,
    several: bool = True,
) -> QFileDialog:
    chooser = QFileDialog(parent, title, folder, filters)
    chooser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    files = QFileDialog.FileMode.ExistingFiles if several else QFileDialog.FileMode.ExistingFile
    chooser.setFileMode(files if filters else QFileDialog.FileMode.Directory)
    chooser.accepted.connect(lambda: chosen(chooser.selectedFiles()))
    chooser.open()
    return chooser


def choose_target(
    parent: QWidget,
    title: str,
    stem: str,
    formats: Mapping[str, str],
    chosen: Callable[[str], object],
    *,
    confirm: bool = True,
) -> None:
    """`formats` has a description for each extension; a name without one gets that of the chosen filter."""
    extension_of = {f"{description} (*.{extension})": extension for extension, description in formats.items()}
    chooser = QFileDialog(parent, title, stem, ";;".join(extension_of))
    chooser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    chooser.setOption(QFileDialog.Option.DontConfirmOverwrite, not confirm)
    chooser.setDefaultSuffix(next(iter(formats)))
    chooser.selectFile(f"{stem}.{next(iter(formats))}")
    chooser.filterSelected.connect(lambda name: chooser.setDefaultSuffix(extension_of[name]))
    chooser.accepted.connect(lambda: chosen(chooser.selectedFiles()[0]))
    chooser.open()


def choose_children(
    parent: QWidget, children: list[tuple[int, str]], chosen: Callable[[tuple[int, ...]], object]
) -> None:
    choices = QListWidget()
    choices.setAccessibleName("Children")
    for _, text in children:
        QListWidgetItem(text, choices).setCheckState(Qt.CheckState.Unchecked)

    def accept() -> None:
        ticked = [choices.item(row).checkState() == Qt.CheckState.Checked for row in range(len(children))]
        chosen(tuple(compress((edge for edge, _ in children), ticked)))

    dialog(parent, "Split Macrogate", label("The children to move into a gate of their own:"), choices, accepted=accept)


def show_semantics(parent: QWidget, summary: str, listing: Listing) -> None:
    table = QTableView()
    table.setModel(ListingModel(listing, table))
    style_table(table, "Skolem function candidates")
    table.resizeColumnsToContents()
    text = "A candidate s gives each existential a function of its dependency set, and each free variable a constant.\n"
    resize_within_screen(dialog(parent, "Semantics", label(text + summary), table), 620, 400)


def show_legend(parent: QWidget) -> None:
    canvas = Canvas("Legend", readable_scale=0.75)
    canvas.set_picture(draw_legend())
    resize_within_screen(dialog(parent, "Legend", canvas), 690, 580)


def show_crash_report(parent: QWidget | None, report: str) -> QDialog:
    text = QPlainTextEdit(report, readOnly=True)
    text.setAccessibleName("Report")
    window = dialog(
        parent, "Unexpected Error", label("dqviz met an error that it did not expect. Your work is still open."), text
    )
    buttons = window.findChildren(QDialogButtonBox)[0]
    buttons.addButton("Copy Report", QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(
        lambda: QGuiApplication.clipboard().setText(report)
    )
    resize_within_screen(window, 680, 400)
    return window

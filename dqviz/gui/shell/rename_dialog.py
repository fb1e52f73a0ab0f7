"""Asks for new names for the selected variable, and for the box whose output it is."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.session import Session
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets import dialogs

_TITLES = {"variables": "Variable", "boxes": "Its box"}
_LONGEST_NAME = 120  # Characters. No picture would show more.


def ask_for_names(parent: QWidget, document: OpenDocument, first: str = "variables") -> None:
    """The field of the kind `first` gets the keyboard."""
    parts = document.frame.renamable if document.frame else []
    page, fields = QWidget(minimumWidth=340), {part: QLineEdit(part.label) for part in parts}
    form = QFormLayout(page)
    for part, field in fields.items():
        field.setMaxLength(max(_LONGEST_NAME, len(part.label)))
        field.setPlaceholderText("Its first name again")
        field.setObjectName(part.kind)
        form.addRow(_TITLES[part.kind], field)

    def accept() -> None:
        for part, field in fields.items():
            if field.text() != part.label:
                document.adjust(Call(Session.rename, part, field.text()))

    note = dialogs.label("Pictures and panels use the new name, and a workspace keeps it. The file stays as it is.")
    dialogs.dialog(parent, "Rename", page, note, accepted=accept)
    for part, field in fields.items():
        if part.kind == first:
            field.setFocus()
            field.selectAll()

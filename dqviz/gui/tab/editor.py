"""The editor for the .dqbf syntax, with highlighting and errors in place."""

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFontDatabase, QSyntaxHighlighter, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPlainTextEdit, QPushButton, QTextEdit, QVBoxLayout, QWidget

from dqviz.debugger.session.messages import Lint
from dqviz.formats.dqbf_tokens import tokenize
from dqviz.formats.errors import InputError
from dqviz.gui.jobs.session_job import Request, SessionJob
from dqviz.gui.widgets.theme import colours, tint

_PAUSE_MILLISECONDS = 300  # Longer than the gap between two keys.
_HIGHLIGHTED_CHARACTERS = 4000  # Of one line; an exported formula can be a single huge one.
_COLOUR_OF = {"∀": "forall", "∃": "exists", "let": "changed", "comment": "muted", "error": "blame", "name": "ink"}


class _Highlighter(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        palette = colours()
        for token in tokenize(text[:_HIGHLIGHTED_CHARACTERS]):
            if token.kind != "name":
                style = QTextCharFormat()
                otherwise = "muted" if token.kind in "(),:;" else "series 1"
                style.setForeground(QColor(palette[_COLOUR_OF.get(token.kind, otherwise)]))
                style.setFontWeight(700 if token.kind in ("∀", "∃", "let") else 400)
                self.setFormat(token.column - 1, token.length, style)


class Editor(QWidget):
    edited = Signal(str)
    applied = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setAccessibleName("Formula text")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        button = QPushButton("Apply")
        button.setToolTip("Draw this formula (Ctrl+Return)")
        button.clicked.connect(self.applied)
        row = QHBoxLayout()
        row.setContentsMargins(6, 0, 4, 4)
        row.addWidget(self.message, 1)
        row.addWidget(button, 0, Qt.AlignmentFlag.AlignBottom)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.text, 1)
        layout.addLayout(row)
        self._highlighter = _Highlighter(self.text.document())
        self._linter: SessionJob | None = None
        self._known = ""
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._lint)
        self.text.textChanged.connect(self._changed)

    def set_text(self, text: str) -> None:
        if text != self._known:
            self._known = text
            self.text.setPlainText(text)

    def _changed(self) -> None:
        text = self.text.toPlainText()
        if text != self._known:  # Highlighting also counts as a change for Qt.
            self._known = text
            self.edited.emit(text)
            self._pause.start()

    def _lint(self) -> None:
        text = self._known
        self._linter = self._linter or SessionJob()
        self._linter.interrupt()

        def accepted(warnings: list[tuple[int, str]]) -> None:
            if text == self._known:
                self.text.setExtraSelections([])
                messages = (f"⚠ Line {line}: {warning}" for line, warning in warnings)
                self.message.setText(next(messages, "✓ Well-formed"))
                tint(self.message, "blame" if warnings else "muted")

        def refused(error: Exception) -> None:
            if text == self._known:
                self.show_error(error)

        self._linter.submit(Request(Lint(text), accepted, refused, "Checking"))

    def show_error(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            return
        block = self.text.document().findBlockByNumber(max(error.line - 1, 0))
        cursor, end = QTextCursor(block), block.position() + block.length() - 1
        cursor.setPosition(max(block.position(), min(block.position() + error.column - 1, end - 1)))
        cursor.setPosition(max(end, 0), QTextCursor.MoveMode.KeepAnchor)
        style = QTextCharFormat()
        style.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        style.setUnderlineColor(QColor(colours()["blame"]))
        style.setBackground(QColor(colours()["blame tint"]))
        mark = QTextEdit.ExtraSelection()
        mark.cursor, mark.format = cursor, style
        self.text.setExtraSelections([mark])
        self.message.setText(f"✗ Line {error.line}: {error.cause}")
        tint(self.message, "blame")

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._highlighter.rehighlight()

    def shut_down(self) -> None:
        self._pause.stop()
        if self._linter:
            self._linter.abandon()

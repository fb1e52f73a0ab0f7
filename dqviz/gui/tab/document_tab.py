"""The centre of the window for one formula: notices, editor and graph."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QLabel, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from dqviz.debugger.session.frame import Selection
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.session import Session
from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Picture, Text
from dqviz.drawing.problem.marks import ToBox
from dqviz.gui.canvas.graph_canvas import GraphCanvas
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.tab.disk_file import Condition
from dqviz.gui.tab.editor import Editor
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.tab.places import Centre, Task
from dqviz.gui.tab.problem_view import ProblemView
from dqviz.gui.tab.solve_view import SolveView
from dqviz.gui.widgets.banner import Banner

_AUTOSAVE_MILLISECONDS = 1500  # A pause in typing.
_UNSOUND = "⚠ UNSOUND. A rule was forced, so this state, its verdict and its exports need not agree with the input."
_OUTDATED = "The text has changed. The picture and the panels are still about the earlier formula."


class DocumentTab(QFrame):
    reload_requested = Signal()
    box_opened = Signal()
    menu_requested = Signal(QPoint)

    def __init__(self, document: OpenDocument) -> None:
        super().__init__()
        self.document = document
        self.setObjectName("page")
        self.unsound, self.notice, self.file_notice = Banner(dismissable=False), Banner(), Banner()
        self.outdated, self.editor = Banner(dismissable=False), Editor()
        self.before, self.canvas = GraphCanvas("The graph before this step"), GraphCanvas("Quantifier graph")
        self._before_pane, _ = _pane("Before", self.before)
        after_pane, self._after_title = _pane("After", self.canvas)
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for widget in (self.unsound, self.outdated, self.file_notice, self.notice):
            layout.addWidget(widget)
        layout.addWidget(self._splitter, 1)
        self.problem, self.solve_view, self._stack = ProblemView(document), SolveView(), QStackedWidget()
        self._centres = {Centre.GRAPH: after_pane, Centre.PROBLEM: self.problem, Centre.ENGINES: self.solve_view}
        for centre in self._centres.values():
            self._stack.addWidget(centre)
        for pane in (self.editor, self._before_pane, self._stack):
            self._splitter.addWidget(pane)
        for hidden in (self.editor, self._before_pane, self._after_title):
            hidden.hide()
        self.canvas.set_picture(Picture(320, 40, [Text(160, 20, "Loading…", 12, "muted")]))
        self._menu_position: QPoint | None = None
        self._autosave = QTimer(self, singleShot=True, interval=_AUTOSAVE_MILLISECONDS)
        self._connect()

    def _connect(self) -> None:
        document = self.document
        document.opened.connect(self._opened)
        document.outdated_changed.connect(self._mark_outdated)
        document.previewed.connect(self._show_preview)
        document.framed.connect(self._show_frame)
        document.noticed.connect(self.notice.say)
        document.alarmed.connect(self.notice.warn)
        self.solve_view.link_chosen.connect(self._clicked)
        document.solve_changed.connect(self._update_solve_view)
        document.outdated_changed.connect(self._update_solve_view)
        document.place.changed.connect(self._switch_centre)
        for canvas in (self.canvas, self.problem):
            canvas.clicked.connect(self._clicked)
            canvas.double_clicked.connect(self._double_clicked)
            canvas.context_requested.connect(self._context_requested)
        self.editor.edited.connect(self._edited)
        document.disk.condition_changed.connect(self._file_changed)
        document.specification.condition_changed.connect(self._specification_changed)
        self._autosave.timeout.connect(document.autosave)
        for signal in (document.place.changed, document.solve_changed, document.framed):
            signal.connect(self._keep_recovery_current)

    def _keep_recovery_current(self) -> None:
        if self.document.modified:
            self._autosave.start()

    @property
    def front_canvas(self) -> Canvas:
        return self.problem if self.document.place.centre == Centre.PROBLEM else self.canvas

    def focus_centre(self) -> None:
        self.front_canvas.setFocus()

    def _switch_centre(self) -> None:
        had_focus = self.canvas.hasFocus() or self.problem.hasFocus()
        self._stack.setCurrentWidget(self._centres[self.document.place.centre])
        if had_focus:  # Qt would hand it to the next widget, perhaps a text box that swallows the shortcuts.
            self.front_canvas.setFocus()
        self._update_solve_view()
        self._show_before()

    def _update_solve_view(self) -> None:
        if self.document.place.centre == Centre.ENGINES:
            self.solve_view.show_solve(self.document.solve_state)

    def _show_before(self) -> None:
        frame = self.document.frame
        place = self.document.place
        follows_steps = (place.task, place.centre) == (Task.LOCALIZATION, Centre.GRAPH)
        wanted = follows_steps and frame is not None and frame.bookmark.comparing
        if self._before_pane.isHidden() == wanted:
            self._before_pane.setVisible(wanted)
            self._after_title.setVisible(wanted)
            self._share_width()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._update_solve_view()

    def show_editor(self, *, visible: bool) -> None:
        visible |= self.document.outdated  # Actions use this text, so it stays in sight.
        self.document.editing = visible
        self.editor.setVisible(visible)
        self._share_width()
        (self.editor.text if visible else self.front_canvas).setFocus()

    def _share_width(self) -> None:
        self._splitter.setSizes([4000, 6000, 6000])

    def _opened(self) -> None:
        document = self.document
        assert document.content
        self.editor.set_text((document.content.text or "") if document.draft is None else document.draft)
        if self.editor.isHidden() and (document.outdated or (document.editing and document.content.text is not None)):
            self.show_editor(visible=True)
        first, *others = document.content.warnings or [""]
        more = f" ({len(others)} more in the log)" if others else ""
        self.file_notice.warn(first.replace(document.content.source.name, document.name) + more)
        if document.disk.path and document.disk.condition != Condition.SAME:
            self._file_changed(document.disk.condition)

    def _show_preview(self, picture: Picture) -> None:
        if self.document.frame is None:
            self.canvas.set_picture(picture)

    def _show_frame(self) -> None:
        frame = self.document.frame
        assert frame
        self._show_before()
        self.unsound.warn(_UNSOUND if frame.unsound else "")
        self.notice.say(frame.notice)
        if frame.bookmark.comparing:
            before = frame.before or Picture(220, 40, [Text(110, 20, "Take a step to compare.", 11, "muted")])
            self.before.show_graph(replace(frame, picture=before, selected=[], motion=None))
        self.canvas.show_graph(frame)
        position, self._menu_position = self._menu_position, None
        if position is not None:
            self.menu_requested.emit(position)

    def _clicked(self, link: links.Link | None) -> None:
        if link:
            self._follow(link)
        elif self.document.frame and self.document.frame.bookmark.selection != Selection():
            self.document.adjust(Call(Session.select, Selection()))

    def _double_clicked(self, link: links.Link | None) -> None:
        if link:
            self._follow(link)

    def _follow(self, link: links.Link) -> None:
        if isinstance(link, ToBox):  # The first click selects the box, so this waits for the next frame.
            self.document.framed.connect(self.box_opened, Qt.ConnectionType.SingleShotConnection)
            self.document.follow(links.ToName(link.name))
        elif not (self.front_canvas is self.problem and self.problem.takes(link)):
            self.document.follow(link)

    def _context_requested(self, link: links.Link | None, position: QPoint) -> None:
        if isinstance(link, links.ToEdge | links.ToQuantifier | links.ToVariable | links.ToName):
            self._menu_position = position  # The menu needs the rules of the new selection.
            self.document.follow(link)
        else:
            self.menu_requested.emit(position)

    def _edited(self, text: str) -> None:
        self.document.edit(text)
        self._autosave.start()

    def _mark_outdated(self) -> None:
        outdated = self.document.outdated
        self.outdated.warn(_OUTDATED if outdated else "")
        if outdated:
            self.notice.say("")
        for canvas in (self.canvas, self.before, self.problem):
            canvas.setEnabled(not outdated)

    def _file_changed(self, condition: Condition) -> None:
        match condition:
            case Condition.CHANGED:
                self.file_notice.say("The file has changed on disk.", "Reload", self.reload_requested.emit)
            case Condition.GONE:
                self.file_notice.say("The file is no longer on disk. What is open stays open.")
            case Condition.SAME:
                self.file_notice.say("")

    def _specification_changed(self, condition: Condition) -> None:
        if condition == Condition.CHANGED:
            self.file_notice.say("The specification has changed on disk.", "Reload", self.reload_requested.emit)

    def shut_down(self) -> None:
        self._autosave.stop()
        self.editor.shut_down()
        self.document.close()


def _pane(title: str, canvas: GraphCanvas) -> tuple[QWidget, QLabel]:
    pane, label = QWidget(), QLabel(title, alignment=Qt.AlignmentFlag.AlignCenter)
    layout = QVBoxLayout(pane)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(2)
    layout.addWidget(label)
    layout.addWidget(canvas, 1)
    return pane, label

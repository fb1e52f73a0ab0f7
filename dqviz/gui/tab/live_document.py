"""A formula as the window knows it: its last frame, the commands that bring the next, and its solves."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, Signal, SignalInstance

from dqviz.debugger.session.frame import Frame, OnDemand, Opened, Row, Table
from dqviz.debugger.session.messages import Call, Command, Query, SessionBugError, StoppedError
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Session
from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Picture
from dqviz.drawing.problem.marks import ToggleWhole
from dqviz.gui.jobs.session_job import Request, SessionJob
from dqviz.gui.jobs.solve_job import Evident, SolveState, Start
from dqviz.gui.tab.game import Game
from dqviz.gui.tab.places import Centre, Place
from dqviz.gui.tab.solves import Solves, start_at
from dqviz.gui.widgets.remote_table import RemoteTable
from dqviz.localization.steps import Move

_Result = TypeVar("_Result")

COLUMNS: dict[Table, tuple[str, ...]] = {
    "steps": ("Step", "Rule", "What happens"),
    "stuck": ("Quantifier", "Above", "Gates", "Variables", "Why it cannot move"),
    "variables": ("Variable", "Bound at", "In the file"),
    "source": ("Line", "Text"),
}
_FOR_ANY_VIEW = (links.ToVariable, links.ToName, links.ToggleBreakpoint, links.ListStuck, links.ToggleRun, ToggleWhole)
_MOST_LOG_LINES = 2000  # The panel is filled anew with each line.


class LiveDocument(QObject):
    framed = Signal()
    outdated_changed = Signal()
    activity_changed = Signal()
    solve_changed = Signal()
    logged = Signal()
    noticed = Signal(str)
    alarmed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.content: Opened | None = None
        self.frame: Frame | None = None
        self.overview: Picture | None = None
        self.log: list[str] = []
        self.wanted: frozenset[OnDemand] = frozenset()
        self.draft: str | None = None  # The editor's text, once it has been edited.
        self.evident: Evident | None = None
        self.place, self.game = Place(), Game()
        self.game.changed.connect(self._learn_from_the_game)
        self.game.changed.connect(self.activity_changed)
        self.tables = {name: RemoteTable(columns, partial(self._fetch_rows, name)) for name, columns in COLUMNS.items()}
        self.session: SessionJob | None = None
        self.solves = Solves()
        self.solves.changed.connect(self.solve_changed)
        self.solves.changed.connect(self.activity_changed)
        self.solves.logged.connect(self.add_to_log)

    @property
    def outdated(self) -> bool:
        """Whether the editor has another text than the one that frames and verdicts are about."""
        if self.draft is None or self.content is None or self.draft == self.content.text:
            return False
        return self.draft.encode(errors="replace") != self.content.source.data  # It may be in another format.

    # Commands and queries

    def want(self, part: OnDemand, *, wanted: bool) -> None:
        if wanted != (part in self.wanted):
            self.wanted ^= {part}
            if wanted:
                self.adjust(None)

    def command(self, call: Call[Session, None], title: str = "Working", key: str = "") -> None:
        """Call a method of the session, and show the graph that follows."""
        self.place.show(Centre.GRAPH)
        self.adjust(call, title, key)

    def adjust(self, call: Call[Session, None] | None, title: str = "Working", key: str = "") -> None:
        """Call a method of the session, and leave the current view in front."""
        if self.session:
            self.session.submit(Request(Command(call, self.wanted), self._show, self.report, title, key))

    def query(
        self,
        call: Call[Presenter, _Result],
        done: Callable[[_Result], object],
        title: str = "Working",
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        if self.session:
            self.session.submit(Request(Query(call), done, failed or self.report, title))

    def follow(self, link: links.Link) -> None:
        match link:
            case links.CheckStep():
                self.check_step()
            case links.ApplyRule(rule, forced):
                for offer in self.frame.offers if self.frame else ():
                    if offer.move.rule == rule:
                        self.apply(offer.move._replace(forced=forced))
            case _ if isinstance(link, _FOR_ANY_VIEW):
                self.place.leave_engines()
                self.adjust(Call(Session.follow, link))
            case _:
                self.command(Call(Session.follow, link), key="seek" if isinstance(link, links.ToStep) else "")

    def apply(self, move: Move) -> None:
        self.command(Call(Session.apply, move))

    def _fetch_rows(self, table: Table, start: int, count: int, done: Callable[[list[Row] | None], None]) -> None:
        if self.session:
            self.session.submit(Request(Query(Call(Presenter.rows, table, start, count)), done, lambda _: done(None)))

    def _show(self, frame: Frame) -> None:
        self.frame, self.overview = frame, frame.overview or self.overview
        for name, state in frame.tables.items():
            self.tables[name].update(state)
        if frame.constant is not None and not frame.unsound and not self.evident:
            self.evident = Evident(frame.constant, frame.bookmark.stage)
        self.framed.emit()
        if any(state.start.unsound for state in self.solves.history):
            self.solve_changed.emit()

    def report(self, error: Exception) -> None:
        if isinstance(error, SessionBugError):
            raise error
        if isinstance(error, StoppedError):
            self._tell(self.noticed, "Stopped.")
        else:
            self._tell(self.alarmed, str(error).splitlines()[0])

    def _tell(self, signal: SignalInstance, text: str) -> None:
        self.add_to_log(text)
        signal.emit(text)

    def add_to_log(self, text: str) -> None:
        self.log = [*self.log[-_MOST_LOG_LINES:], text]
        self.logged.emit()

    # Solving

    def solve(self, *, certify: bool, from_here: bool = False) -> None:
        """Solves the input file, or the state on screen if that is asked for or was forced."""
        frame, content = self.frame, self.content
        if not (frame and content):
            return

        def begin(states: list[bytes]) -> None:
            if states:
                self.solves.begin(states[0], frame.options, start_at(frame), certify=certify)

        if from_here or frame.unsound:
            self.query(Call(Presenter.pickled_states, frame.revision, [frame.bookmark.position]), begin)
        else:
            self.solves.begin(content.source, frame.options, Start(), certify=certify)

    @property
    def solve_state(self) -> SolveState | None:
        """The solve whose verdict may stand beside what is on screen."""
        return self.solves.shown_with(self.frame) if self.frame and not self.outdated else None

    @property
    def evident_verdict(self) -> Evident | None:
        """Unless a solve has one, or is looking for one."""
        state = self.solve_state
        gave_up = state is None or (state.solution is not None and state.solution.verdict is None and not state.saved)
        return self.evident if gave_up and not self.outdated else None

    def _learn_from_the_game(self) -> None:
        """Not from one that was recovered, since no verdict may rest on a guess."""
        is_won = self.game.shown.is_won if self.game.shown else None
        if is_won is not None and self.evident is None and self.frame and not self.frame.is_encoding:
            self.evident = Evident(is_won, "play")
            self.solve_changed.emit()

    def check_step(self) -> None:
        frame = self.frame
        if not (frame and frame.bookmark.position):
            return
        position = frame.bookmark.position

        def begin(states: list[bytes]) -> None:
            if states:
                check = self.solves.check_step(position, states, frame.options)
                check.finished.connect(partial(self._checked, frame.revision, self.noticed))
                check.refuted.connect(partial(self._checked, frame.revision, self.alarmed))

        self.query(Call(Presenter.pickled_states, frame.revision, [position - 1, position]), begin)

    def _checked(self, revision: int, signal: SignalInstance, text: str) -> None:
        self.activity_changed.emit()
        if self.frame and self.frame.revision == revision and not self.outdated:
            self._tell(signal, text)

"""Questions about the current tab, whose answers enable and check the actions."""

from dqviz.debugger.session.frame import Frame
from dqviz.explanations.findings import Findings
from dqviz.gui.jobs.solve_job import SolveState
from dqviz.gui.shell.evidence import findings_of
from dqviz.gui.shell.tabs import Tabs
from dqviz.gui.tab.places import Centre, Task
from dqviz.play.match import Position, Side


class Situation:
    def __init__(self, tabs: Tabs) -> None:
        self._tabs = tabs

    def is_on_disk(self) -> bool:
        tab = self._tabs.current()
        return bool(tab and tab.document.disk.path)

    def is_design_on_disk(self) -> bool:
        tab = self._tabs.current()
        return bool(tab and tab.document.path and tab.document.content and tab.document.content.source.specification)

    def is_in(self, task: Task) -> bool:
        tab = self._tabs.current()
        return tab is not None and tab.document.place.task == task

    def centre(self) -> Centre | None:
        tab = self._tabs.current()
        return tab.document.place.centre if tab else None

    def is_after(self, stage: str) -> bool:
        if stage == "solve":
            return self.centre() == Centre.ENGINES
        frame = self._tabs.current_frame()
        return frame is not None and self.centre() == Centre.GRAPH and frame.bookmark.stage == stage

    def shows(self, *, scopes: bool) -> bool:
        frame = self._tabs.current_frame()
        return frame is not None and self.centre() == Centre.GRAPH and frame.bookmark.view.scopes == scopes

    def shows_before(self) -> bool:
        frame = self._tabs.current_frame()
        return frame is not None and frame.bookmark.comparing

    def breaks_on(self, name: str) -> bool:
        frame = self._tabs.current_frame()
        return frame is not None and name in frame.bookmark.breakpoints

    def position(self) -> Position | None:
        tab = self._tabs.current()
        shown = tab.document.game.shown if tab else None
        return shown.position if shown else None

    def plays(self, side: Side) -> bool:
        position = self.position()
        return position is not None and position.side == side

    def can_move(self, frame: Frame) -> bool:
        position = self.position()
        return position is not None and position.upcoming is not None

    def has_moved(self, frame: Frame) -> bool:
        position = self.position()
        return position is not None and bool(position.play.steps)

    def solve_state(self) -> SolveState | None:
        tab = self._tabs.current()
        return tab.document.solve_state if tab else None

    def findings(self) -> Findings:
        return findings_of(self._tabs.current())

    def has_mend(self) -> bool:
        mend = self.findings().mend
        return mend is not None and bool(mend.text)

    def can_complete(self, frame: Frame) -> bool:
        state = self.solve_state()
        return not frame.is_encoding and state is not None and state.has_functions

    def has_certificate(self) -> bool:
        state = self.solve_state()
        return bool(state and state.solution and state.solution.certificate)

    def can_explain_more(self) -> bool:
        state = self.solve_state()
        return state is not None and state.can_explain_more

"""The solves of one formula: the one that is running, the earlier ones, a comparison, and the check of a step."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from dqviz.debugger.session.frame import Frame
from dqviz.debugger.storage.tab_record import PastSolve
from dqviz.explanations.search import DEFAULT_SECONDS
from dqviz.formats.source import Source
from dqviz.gui.jobs.comparison_job import ComparisonJob
from dqviz.gui.jobs.evidence_job import EvidenceJob
from dqviz.gui.jobs.job import Job
from dqviz.gui.jobs.solve_job import SolveJob, SolveState, Start, StepCheckJob
from dqviz.options import Options
from dqviz.pipeline.events import Solution
from dqviz.pipeline.statistics import STAGES

_Result = TypeVar("_Result")

_MOST_KEPT = 30  # Solves, each with its certificate. A guess at more than anybody compares.
_NEWS_MILLISECONDS = 250  # Between updates while engines work: lively, and cheap.
_NOWHERE = (-1, -1)  # The place of a state that is gone.


def start_at(frame: Frame) -> Start:
    """The state on screen."""
    stage, position = frame.bookmark.stage, frame.bookmark.position
    at_end = not position or (not frame.stepping and stage in frame.bookmark.finished)
    after = STAGES[stage] if at_end else f"step {position:,}"
    by_hand = f" ({frame.manual_steps_taken:,} by hand)" if frame.manual_steps_taken else ""
    state = "the forced state" if frame.unsound else "the state"
    return Start(f"{state} after {after}{by_hand}", (frame.revision, position), unsound=frame.unsound)


class Solves(QObject):
    changed = Signal()
    logged = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.history: list[SolveState] = []
        self.remembered: tuple[PastSolve, ...] = ()  # From a workspace. Unchecked, so only ever listed.
        self._chosen: SolveState | None = None
        self._job: SolveJob | EvidenceJob | None = None
        self.comparison: ComparisonJob | None = None
        self._errands: dict[Job, str] = {}  # With their titles.
        self._check: StepCheckJob | None = None
        self._news = QTimer(self, singleShot=True, interval=_NEWS_MILLISECONDS)
        self._news.timeout.connect(self.changed)

    def _announce_soon(self) -> None:
        if not self._news.isActive():
            self._news.start()

    def begin(self, subject: Source | bytes, options: Options, start: Start, *, certify: bool) -> None:
        self._abandon_solve()
        job = self._job = SolveJob(subject, options, start, certify=certify)
        job.changed.connect(self.changed)
        job.acted.connect(self._announce_soon)
        job.logged.connect(self.logged)
        if certify and isinstance(subject, Source):
            job.finished.connect(partial(self._decided, subject))
        self._add(job.state)

    def _add(self, state: SolveState) -> None:
        self.history = [*self.history[1 - _MOST_KEPT :], state]
        self.choose(state)

    def _decided(self, source: Source) -> None:
        job = self._job
        if job and not job.stopped() and job.state.solution and job.state.solution.verdict is not None:
            self.explain(source, job.state)
        elif job and not job.state.proof:
            job.state.proof = "The certificate was not checked: stopped."

    def explain(self, source: Source, state: SolveState, seconds: float = DEFAULT_SECONDS) -> None:
        self._abandon_solve()
        self._job = EvidenceJob(source, state, seconds)
        self._job.changed.connect(self.changed)
        self.changed.emit()

    def adopt(self, source: Source, options: Options, saved: Solution) -> None:
        """The verdict of a workspace, which is not shown until its certificate has been checked."""
        state = SolveState(Start(), options, saved=saved)
        self.explain(source, state)
        self._add(state)

    def to_save(self) -> tuple[Solution | None, tuple[PastSolve, ...]]:
        """The last verdict that can be checked again, and the other solves."""
        verified = next((state for state in reversed(self.history) if state.verified), None)
        others = [state.as_past() for state in self.history if state.solution and state is not verified]
        return verified.solution if verified else None, (*self.remembered, *others)[-_MOST_KEPT:]

    def run_errand(
        self,
        title: str,
        work: Callable[[Callable[[], bool]], _Result],
        done: Callable[[_Result], object],
        failed: Callable[[Exception], object],
    ) -> None:
        """Long work for an export. `work` gets a function that says whether it has been stopped."""
        job = Job()

        def finish(receiver: Callable[[Any], object], outcome: object) -> None:
            del self._errands[job]
            receiver(outcome)
            self.changed.emit()

        self._errands[job] = title
        job.start(partial(work, job.stopped), partial(finish, done), partial(finish, failed))
        self.changed.emit()

    def check_step(self, number: int, states: list[bytes], options: Options) -> StepCheckJob:
        self._abandon_check()
        self._check = StepCheckJob(number, states, options)
        self.changed.emit()
        return self._check

    def compare(self, source: Source, options: Options) -> None:
        self._abandon_comparison()
        self.comparison = ComparisonJob(source, options)
        self.comparison.changed.connect(self.changed)
        self.changed.emit()

    def _abandon_comparison(self) -> None:
        if self.comparison:
            self.comparison.abandon()
        self.comparison = None

    def choose(self, state: SolveState) -> None:
        self._chosen = state
        self.changed.emit()

    def shown_with(self, frame: Frame) -> SolveState | None:
        """Every sound state has the verdict of the input, but that of a forced state belongs to it alone."""
        here = (frame.revision, frame.bookmark.position) if frame.unsound else None
        candidates = filter(None, (self._chosen, *reversed(self.history)))
        return next((state for state in candidates if not state.start.unsound or state.start.place == here), None)

    @property
    def activity(self) -> str:
        checking = f"Checking step {self._check.number:,}" if self._check and self._check.running else ""
        solving = self._job.state.activity if self._job else ""
        comparing = self.comparison.activity if self.comparison else ""
        return " · ".join(filter(None, (solving, checking, comparing, *self._errands.values())))

    def stop(self) -> None:
        for job in filter(None, (self._job, self._check, self.comparison, *self._errands)):
            job.stop()

    def _abandon_check(self) -> None:
        if self._check:
            self._check.abandon()
        self._check = None

    def _abandon_solve(self) -> None:
        self._news.stop()
        if self._job and self._job.state.activity:
            state = self._job.state
            state.activity, state.proof = "", state.proof or "No certificate was checked: stopped."
            seconds = self._job.seconds if isinstance(self._job, SolveJob) else 0
            state.solution = state.solution or Solution(reason="stopped", seconds=seconds)
        if self._job:
            self._job.abandon()
        self._job = None

    def forget_places(self) -> None:
        """In a new session, the same revision and position would be another state."""
        self._abandon_check()
        for state in self.history:
            if state.start.place:
                state.start = state.start._replace(place=_NOWHERE)

    def clear(self) -> None:
        """For another formula."""
        self._abandon_solve()
        self._abandon_check()
        for job in self._errands:
            job.abandon()
        self._errands.clear()
        self._abandon_comparison()
        self.history, self.remembered, self._chosen = [], (), None

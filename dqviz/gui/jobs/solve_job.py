"""Solving in the background: a full solve, or the check of one step."""

import time
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from PySide6.QtCore import Signal

from dqviz.debugger.storage.tab_record import PastSolve, sizes_left
from dqviz.explanations.findings import Findings
from dqviz.formats.source import Source
from dqviz.gui.jobs.job import Job
from dqviz.gui.widgets.words import engine_title
from dqviz.options import Options
from dqviz.pipeline.events import Acted, Event, Logged, Solution
from dqviz.pipeline.solve import solve
from dqviz.pipeline.statistics import StageStatistics

EXPLAINING = "Explaining"
VERDICTS = {True: "true", False: "false", None: "unknown"}
_MOST_ACTIONS = 2000  # Of one engine; beyond that, neighbours of one kind are taken together.


class Start(NamedTuple):
    """What a solve began with."""

    title: str = "the input"
    place: tuple[int, int] | None = None  # The revision and position of a state.
    unsound: bool = False


class Evident(NamedTuple):
    """The verdict that needs no solve, since sound steps have left a constant, or a game has been played."""

    verdict: bool
    stage: str  # Or "play".

    @property
    def headline(self) -> str:
        return VERDICTS[self.verdict].capitalize()

    @property
    def details(self) -> str:
        if self.stage == "play":
            cause = f"The search for the best moves shows that the controller {'wins' if self.verdict else 'loses'}"
        elif self.stage in ("localize", "eliminate"):
            cause = f"The steps have left the constant {VERDICTS[self.verdict]}"
        else:
            cause = f"Preprocessing has left the constant {VERDICTS[self.verdict]}"
        return f"{cause}. F7 makes a certificate, checks it, and says why."


@dataclass
class SolveState:
    start: Start
    options: Options
    activity: str = "Solving"
    stages: list[StageStatistics] = field(default_factory=list)
    actions: dict[str, list[Acted]] = field(default_factory=dict)  # By engine.
    solution: Solution | None = None
    findings: Findings | None = None
    saved: Solution | None = None  # What a workspace claims. It becomes the solution once it has been checked.
    verified: bool = False
    proof: str = ""

    @property
    def headline(self) -> str:
        if self.solution is None:
            return ""
        verdict = VERDICTS[self.solution.verdict].capitalize()
        if self.start.unsound:
            return f"{verdict} (UNSOUND)"
        return f"{verdict}, verified" if self.verified else verdict

    @property
    def has_functions(self) -> bool:
        return self.verified and self.solution is not None and self.solution.verdict is True

    def as_past(self) -> PastSolve:
        solution = self.solution
        sizes = next((stage.sizes for stage in self.stages if stage.stage == "eliminate"), None)
        return PastSolve(
            start=self.start.title.removeprefix("the "),
            verdict=self.headline or "solving…",
            seconds=solution.seconds if solution and (solution.engine or not self.saved) else None,
            engine=solution.engine if solution else "",
            options=self.options,
            left=sizes_left(sizes) if sizes else None,
        )

    @property
    def can_explain_more(self) -> bool:
        decided = self.solution is not None and self.solution.verdict is not None and self.start.place is None
        return decided and not self.activity and not (self.findings and self.findings.is_settled)

    @property
    def details(self) -> str:
        """Which state was solved, and how."""
        solution = self.solution
        subject = f"{self.start.title}, not the input," if self.start.unsound else self.start.title
        if solution is None:
            return "Checking the verdict that the workspace holds…" if self.saved else f"From {subject.rstrip(',')}."
        if solution.verdict is None:
            reason = solution.reason[:1].upper() + solution.reason[1:]
            if self.saved:
                return f"{reason}."
            return f"{reason}, after {solution.seconds:.2f} s on {self.start.title}."
        engine = engine_title(solution.engine)
        decided = f"{subject[0].upper()}{subject[1:]} was decided by {engine} in {solution.seconds:.2f} s."
        if self.saved and not solution.engine:
            decided = "This verdict was saved with the workspace."
        return f"{decided} {self.proof or self.activity + '…'}"


class SolveJob(Job):
    changed = Signal()
    finished = Signal()
    acted = Signal()  # Apart from `changed`, since it comes many times a second.
    logged = Signal(str)

    def __init__(self, subject: Source | bytes, options: Options, start: Start, *, certify: bool) -> None:
        super().__init__()
        self.state = SolveState(start, options)
        self._subject, self._options, self._certify = subject, options, certify and start.place is None
        self._began = time.monotonic()
        self.start(self._work, self._finish, self._fail)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def _work(self) -> Solution:
        return solve(
            self._subject, self._options, certificate=self._certify, listen=self._relay, cancelled=self.stopped
        )

    def _relay(self, event: Event) -> None:
        self.post(self._record, event)

    def _record(self, event: Event) -> None:
        state = self.state
        match event:
            case Logged(text):
                self.logged.emit(text)
            case StageStatistics():
                state.stages.append(event)
            case Acted():
                actions = state.actions.setdefault(event.engine, [])
                actions.append(event)
                if len(actions) > _MOST_ACTIONS:
                    state.actions[event.engine] = _halved(actions)
                self.acted.emit()
                return
            case Solution():
                state.solution, state.stages, state.activity = event, list(event.stages), "Making the certificate"
        self.changed.emit()

    def _finish(self, solution: Solution) -> None:
        state = self.state
        self._record(solution)
        state.activity = ""
        if solution.verdict is not None and solution.certificate is None:
            unasked = "that needs a solve of the input" if state.start.place else "none was asked for"
            state.proof = f"No certificate: {solution.no_certificate or unasked}."
        self.logged.emit(f"verdict: {VERDICTS[solution.verdict]}. {solution.reason}{state.proof}")
        self.finished.emit()
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self._finish(Solution(reason=str(error)))


def _halved(actions: list[Acted]) -> list[Acted]:
    """Of every two actions of a kind, the later stands for both."""
    kept, waiting = [], dict[str, Acted]()
    for action in actions:
        if earlier := waiting.pop(action.kind, None):
            kept.append(replace(action, repeats=action.repeats + earlier.repeats))
        else:
            waiting[action.kind] = action
    return sorted([*kept, *waiting.values()], key=lambda action: action.seconds)


class StepCheckJob(Job):
    finished = Signal(str)  # The outcome in words,
    refuted = Signal(str)  # unless the step has changed the verdict.

    def __init__(self, number: int, states: list[bytes], options: Options) -> None:
        super().__init__()
        self.number, self.running = number, True
        self.start(
            lambda: [solve(state, replace(options, engine="auto"), cancelled=self.stopped) for state in states],
            self._finish,
            lambda error: self._finish([Solution(reason=str(error)) for _ in states]),
        )

    def _finish(self, solutions: list[Solution]) -> None:
        before, after = solutions
        self.running = False
        step, old, new = f"Step {self.number:,}", VERDICTS[before.verdict], VERDICTS[after.verdict]
        if before.verdict is None or after.verdict is None:
            undecided = before if before.verdict is None else after
            self.finished.emit(f"{step} could not be checked: {undecided.reason}.")
        elif old == new:
            self.finished.emit(f"{step} is checked: the formula is {old} before and after it.")
        else:
            self.refuted.emit(f"{step} changes the verdict from {old} to {new}.")

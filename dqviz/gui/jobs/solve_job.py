"""Solving in the background: a full solve with its certificate, or the check of one step."""

from dataclasses import dataclass, field, replace

from PySide6.QtCore import Signal

from dqviz.formats.source import Source
from dqviz.gui.jobs.job import Job
from dqviz.options import Options
from dqviz.pipeline.events import Acted, Event, Logged, Solution
from dqviz.pipeline.solve import solve
from dqviz.pipeline.statistics import StageStatistics
from dqviz.pipeline.verify import Checked, Listing, list_and_verify
from dqviz.processes.children import Child, ChildDiedError

VERDICTS = {True: "true", False: "false", None: "unknown"}
_MOST_SAMPLES = 400


@dataclass
class SolveState:
    forced_state: tuple[int, int] | None = None  # Revision and position, if an unsound state is solved.
    activity: str = "Solving"
    stages: list[StageStatistics] = field(default_factory=list)
    progress: dict[str, dict[str, list[tuple[float, float]]]] = field(default_factory=dict)  # By engine and counter.
    solution: Solution | None = None
    listing: Listing | None = None
    verified: bool = False
    proof: str = ""


class SolveJob(Job):
    changed = Signal()
    logged = Signal(str)

    def __init__(
        self, subject: Source | bytes, options: Options, certify: bool, forced_state: tuple[int, int] | None
    ) -> None:
        super().__init__()
        self.state = SolveState(forced_state)
        self._subject, self._options, self._certify = subject, options, certify and forced_state is None
        self.start(self._work, self._finish, self._fail)

    def _work(self) -> str:
        """Returns what is to be said about the certificate."""
        solution = solve(self._subject, self._options, self._certify, listen=self._relay, cancelled=self.stopped)
        self._relay(solution)
        if solution.certificate is None or not isinstance(self._subject, Source):
            reason = solution.no_certificate or (
                "the state is unsound" if self.state.forced_state else "none was asked for"
            )
            return "" if solution.verdict is None else f"No certificate: {reason}."
        child = Child(list_and_verify, self._subject, solution.certificate)
        try:
            while not self.stopped():
                if child.connection.poll(0.02):
                    self._relay(message := child.receive())
                    if isinstance(message, Checked):
                        invalid = message.problem and f"The certificate is INVALID: {message.problem}."
                        return invalid or "Certificate verified against the input file."
            return "The certificate was not checked: stopped."
        except ChildDiedError as error:
            return f"The certificate was not checked: the checker {str(error).splitlines()[0]}."
        finally:
            child.kill()

    def _relay(self, event: Event | Listing | Checked) -> None:
        self.post(self._record, event)

    def _record(self, event: Event | Listing | Checked) -> None:
        state = self.state
        match event:
            case Logged(text):
                self.logged.emit(text)
            case StageStatistics():
                state.stages.append(event)
            case Acted():
                for name, value in event.sizes.items():
                    samples = state.progress.setdefault(event.engine, {}).setdefault(name, [])
                    samples[:] = [*(samples[::2] if len(samples) >= _MOST_SAMPLES else samples), (event.seconds, value)]
            case Solution():
                state.solution, state.stages, state.activity = event, list(event.stages), "Making the certificate"
            case Listing():
                state.listing, state.activity = event, "Checking the certificate"
            case Checked(problem):
                state.verified = not problem
        self.changed.emit()

    def _finish(self, proof: str) -> None:
        self.state.activity, self.state.proof = "", proof
        if solution := self.state.solution:
            self.logged.emit(f"verdict: {VERDICTS[solution.verdict]}. {solution.reason}{proof}")
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.state.solution = Solution(reason=str(error))
        self._finish("")


class StepCheckJob(Job):
    finished = Signal(str, bool)  # The outcome in words, and whether it is alarming.

    def __init__(self, number: int, states: list[bytes], options: Options) -> None:
        super().__init__()
        self.number, self.running = number, True
        self.start(
            lambda: [solve(state, replace(options, engine="auto"), cancelled=self.stopped) for state in states],
            self._finish,
            lambda error: self._finish([Solution(reason=str(error))] * 2),
        )

    def _finish(self, solutions: list[Solution]) -> None:
        before, after = (solution.verdict for solution in solutions)
        self.running = False
        if before is None or after is None:
            self.finished.emit(
                f"Step {self.number:,} could not be checked: {solutions[before is not None].reason}.", False
            )
        elif before == after:
            self.finished.emit(
                f"Step {self.number:,} is checked: the formula is {VERDICTS[before]} before and after it.", False
            )
        else:
            self.finished.emit(
                f"Step {self.number:,} changes the verdict from {VERDICTS[before]} to {VERDICTS[after]}.", True
            )

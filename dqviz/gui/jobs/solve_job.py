"""Solving in the background: a full solve with its certificate, or the check of one step."""

from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtCore import Signal

from dqviz.formats.source import Source
from dqviz.gui.jobs.job import Job
from dqviz.options import Options
from dqviz.pipeline.solve import Solution, solve
from dqviz.pipeline.statistics import StageStatistics
from dqviz.pipeline.verify import Listing, list_and_verify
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
        self._relay("verdict", solution)
        if solution.certificate is None or not isinstance(self._subject, Source):
            reason = solution.no_certificate or (
                "the state is unsound" if self.state.forced_state else "none was asked for"
            )
            return "" if solution.verdict is None else f"No certificate: {reason}."
        child = Child(list_and_verify, self._subject, solution.certificate)
        try:
            while not self.stopped():
                if child.connection.poll(0.02):
                    kind, content = child.receive()
                    if kind == "done":
                        self._relay("checked", content)
                        return (
                            f"The certificate is INVALID: {content}."
                            if content
                            else "Certificate verified against the input file."
                        )
                    self._relay(kind, content)
            return "The certificate was not checked: stopped."
        except ChildDiedError as error:
            return f"The certificate was not checked: the checker {str(error).splitlines()[0]}."
        finally:
            child.kill()

    def _relay(self, kind: str, *content: Any) -> None:
        self.post(self._record, kind, *content)

    def _record(self, kind: str, *content: Any) -> None:
        state = self.state
        if kind == "log":
            self.logged.emit(content[0])
        elif kind == "stage":
            state.stages.append(content[0])
        elif kind == "progress":
            engine, seconds, counters = content
            for name, value in counters.items():
                samples = state.progress.setdefault(engine, {}).setdefault(name, [])
                samples[:] = [*(samples[::2] if len(samples) >= _MOST_SAMPLES else samples), (seconds, value)]
        elif kind == "verdict":
            state.solution, state.stages, state.activity = content[0], list(content[0].stages), "Making the certificate"
        elif kind == "listing":
            state.listing, state.activity = content[0], "Checking the certificate"
        elif kind == "checked":
            state.verified = not content[0]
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

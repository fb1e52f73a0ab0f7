"""What follows a verdict on the input: checking its certificate, and then explaining it."""

from PySide6.QtCore import Signal

from dqviz.explanations.findings import Finding, Findings
from dqviz.explanations.search import explain_verdict
from dqviz.formats.errors import InputError
from dqviz.formats.source import Source
from dqviz.gui.jobs.job import Job
from dqviz.gui.jobs.solve_job import SolveState
from dqviz.pipeline.events import Solution
from dqviz.pipeline.verify import send_check
from dqviz.processes.children import Child, ChildDiedError

_POLL_SECONDS = 0.02


class EvidenceJob(Job):
    changed = Signal()

    def __init__(self, source: Source, state: SolveState, seconds: float) -> None:
        """`seconds` are for the explanation."""
        super().__init__()
        claim = state.solution or state.saved
        assert claim
        self.state, self._source, self._claim, self._seconds = state, source, claim, seconds
        self._unchecked = claim.certificate is not None and not state.verified
        state.activity = "Checking the certificate" if self._unchecked else "Explaining"
        self.start(self._work, self._finish, lambda error: self._finish(str(error)))

    def _work(self) -> str:
        """Returns why a search failed, if one did."""
        claim = self._claim
        assert claim.verdict is not None
        if self._unchecked:
            self.post(self._checked, problem := self._check())
            if problem:
                return ""
        self.post(self._begin_explaining)
        arguments = (self._source, claim.verdict, claim.certificate, self.state.options, self._seconds)
        return explain_verdict(*arguments, lambda finding: self.post(self._found, finding), self.stopped).reason

    def _check(self) -> str:
        """What is to be said against the certificate."""
        child = Child(send_check, self._source, Source("certificate", (self._claim.certificate or "").encode()))
        try:
            while not child.connection.poll(_POLL_SECONDS):
                if self.stopped():
                    return "was not checked: stopped"
            checked = child.receive()
            problem = checked.problem or ("it proves the opposite" if checked.verdict != self._claim.verdict else "")
            return problem and f"is INVALID: {problem}"
        except InputError as error:
            return f"is INVALID: {error.cause}"
        except ChildDiedError as error:
            return f"was not checked: the checker {str(error).splitlines()[0]}"
        finally:
            child.kill()

    def _checked(self, problem: str) -> None:
        state = self.state
        state.verified = not problem
        state.proof = f"The certificate {problem}." if problem else "Certificate verified against the input file."
        if state.saved:
            state.solution = Solution(reason=f"the saved certificate {problem}") if problem else state.saved
        self.changed.emit()

    def _begin_explaining(self) -> None:
        self.state.activity = "Explaining"
        self.state.findings = self.state.findings or Findings(self._claim.verdict)
        self.changed.emit()

    def _found(self, finding: Finding) -> None:
        assert self.state.findings
        self.state.findings.add(finding)
        self.changed.emit()

    def _finish(self, failure: str) -> None:
        state = self.state
        state.activity, state.solution = "", state.solution or Solution(reason=failure)
        if state.findings:
            state.findings.reason = failure
        self.changed.emit()

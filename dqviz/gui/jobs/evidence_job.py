"""What follows a verdict on the input: checking its certificate, and then explaining it."""

import time
from functools import partial

from PySide6.QtCore import Signal

from dqviz.explanations.findings import Finding, Findings
from dqviz.explanations.search import explain_verdict
from dqviz.formats.errors import InputError
from dqviz.formats.source import Source
from dqviz.gui.jobs.job import Job
from dqviz.gui.jobs.solve_job import EXPLAINING, SolveState
from dqviz.pipeline.events import Solution
from dqviz.pipeline.verify import Checked, send_check
from dqviz.processes.children import Child
from dqviz.processes.endings import OUT_OF_TIME, Ending
from dqviz.processes.waiting import Limits, wait_for

_CHECK_ALONE_SECONDS = 2  # A longer check goes on beside the explanation.


class EvidenceJob(Job):
    changed = Signal()

    def __init__(self, source: Source, state: SolveState, seconds: float) -> None:
        """`seconds` are for the explanation."""
        super().__init__()
        claim = state.solution or state.saved
        assert claim
        self.state, self._source, self._claim, self._seconds = state, source, claim, seconds
        self._unchecked = claim.certificate is not None and not state.verified
        self._checker: Child[Checked] | None = None
        self._problem = ""  # What is to be said against the certificate.
        state.activity = "Checking the certificate" if self._unchecked else EXPLAINING
        self.start(self._work, self._finish, lambda error: self._finish(str(error)))

    def _work(self) -> str:
        """Returns why a search failed, if one did."""
        claim, failure = self._claim, ""
        assert claim.verdict is not None
        if self._unchecked:
            self._checker = Child(send_check, self._source, Source("certificate", (claim.certificate or "").encode()))
        try:
            # What a workspace claims is not explained until it is known to be true.
            self._await_check(float("inf") if self.state.saved else _CHECK_ALONE_SECONDS)
            if not (self._problem or self.stopped()):
                self.post(self._begin_explaining)
                arguments = (self._source, claim.verdict, claim.certificate, self.state.options, self._seconds)
                failure = explain_verdict(*arguments, partial(self.post, self._found), self._should_stop).reason
                self.post(self._end_explaining)
            self._await_check(float("inf"))
        finally:
            if self._checker:
                self._checker.kill()
        return failure

    def _should_stop(self) -> bool:
        self._await_check(0)
        return self.stopped()

    def _await_check(self, seconds: float) -> None:
        if self._checker is None:
            return
        try:
            checked = wait_for(self._checker, Limits(time.monotonic() + seconds, cancelled=self.stopped))
        except InputError as error:
            checked = Checked(error.cause)
        if checked == OUT_OF_TIME:
            return
        self._checker.kill()
        self._checker, self._problem = None, self._objection(checked)
        self.post(self._checked, self._problem)

    def _objection(self, checked: Checked | Ending) -> str:
        if isinstance(checked, Ending):
            return f"was not checked: {checked.reason('the checker')}"
        if checked.problem:
            return f"is INVALID: {checked.problem}"
        return "" if checked.verdict == self._claim.verdict else "is INVALID: it proves the opposite"

    def _checked(self, problem: str) -> None:
        state = self.state
        state.verified = not problem
        state.proof = f"The certificate {problem}." if problem else "Certificate verified against the input file."
        if state.saved:
            state.solution = Solution(reason=f"the saved certificate {problem}") if problem else state.saved
        self.changed.emit()

    def _begin_explaining(self) -> None:
        self.state.activity = EXPLAINING
        self.state.findings = self.state.findings or Findings(self._claim.verdict)
        self.changed.emit()

    def _end_explaining(self) -> None:
        self.state.activity = "Checking the certificate"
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

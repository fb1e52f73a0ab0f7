"""Runs the searches of an explanation side by side in child processes, until they end or time runs out."""

import gc
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module

from dqviz.callbacks import ignore, never
from dqviz.explanations.findings import Finding, Findings
from dqviz.formats.reading import Input
from dqviz.formats.source import Source
from dqviz.formula.convert import Formula
from dqviz.options import Options
from dqviz.pipeline.events import Event, Listener, Solution
from dqviz.pipeline.solve import solve
from dqviz.processes import waiting
from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import OUT_OF_TIME, Ending

DEFAULT_SECONDS = 20.0  # After the verdict. A guess at how long a person will wait.
_SHARE_OF_TIMEOUT = 0.95  # The rest, a guess, is for stopping the searches and printing.
_SHARE_FOR_ANSWER = 0.7  # Of the time. Until then, the details wait for the answer.
_LANES = 2  # The most searches that `tasks` lists for an answer, or for the details.

Subject = Source | Input | Formula


def explain(
    subject: Subject,
    options: Options,
    listen: Listener = ignore,
    cancelled: Callable[[], bool] = never,
    *,
    details: bool = True,
) -> Findings:
    """Within `options.timeout` for all of it. Raises InputError for a bad file."""
    start, deadline, certificate_due = time.monotonic(), float("inf"), float("inf")
    asking_kind: Child[bool] | None = None

    def hear(event: Event) -> None:
        nonlocal deadline, certificate_due, asking_kind
        if isinstance(event, Solution):
            deadline = (
                start + _SHARE_OF_TIMEOUT * options.timeout if options.timeout else time.monotonic() + DEFAULT_SECONDS
            )
            certificate_due = (time.monotonic() + deadline) / 2  # The searches can do without one.
            if event.verdict is False:
                asking_kind = Child(_send_is_game, subject)
        listen(event)

    def stop_solving() -> bool:
        nonlocal certificate_due, asking_kind
        if asking_kind and (is_game := waiting.wait_for(asking_kind, waiting.Limits(0))) != OUT_OF_TIME:
            asking_kind.kill()
            asking_kind = None
            if is_game is True:  # Its play needs no evidence, which would take longer than the verdict.
                certificate_due = 0
        return cancelled() or time.monotonic() > certificate_due

    formula = subject.formula if isinstance(subject, Input) else subject
    try:
        solution = solve(formula, options, certificate=True, listen=hear, cancelled=stop_solving)
    finally:
        if asking_kind:
            asking_kind.kill()
    if solution.verdict is None:
        return Findings(None, solution.reason)
    import_module("dqviz.explanations.tasks")  # Once, rather than in each search that is forked.
    seconds = deadline - time.monotonic()
    return explain_verdict(
        subject, solution.verdict, solution.certificate, options, seconds, ignore, cancelled, details=details
    )


def _send_is_game(pipe: Pipe[bool], subject: Subject) -> None:
    from dqviz.explanations.case import Case

    pipe.send(Case(subject).recovery.kind == "game")


def explain_verdict(
    subject: Subject,
    verdict: bool,  # noqa: FBT001 (a truth value, not a switch)
    certificate: str | None,
    options: Options,
    seconds: float,
    found: Callable[[Finding], object],
    cancelled: Callable[[], bool],
    *,
    details: bool = True,
) -> Findings:
    """`found` hears of every improvement. A certificate must be one that dqviz wrote for `subject`.

    Without `details`, it ends as soon as the short answer is final.
    """
    findings, limits = Findings(verdict), waiting.Limits(time.monotonic() + seconds, cancelled=cancelled)
    details_due = time.monotonic() + _SHARE_FOR_ANSWER * seconds
    children: list[Child[Finding | None]] = []

    def start(*, is_answer: bool) -> None:
        left = limits.deadline - time.monotonic()
        for lane in range(_LANES):
            children.append(Child(_search, _Order(subject, certificate, findings, options, left, is_answer, lane)))

    try:
        start(is_answer=True)
        while children and not limits.interruption():
            for child, finding in waiting.listen(children, waiting.Limits()):
                if isinstance(finding, Ending):
                    findings.reason = finding.reason("a search")
                if finding is None or isinstance(finding, Ending):
                    children.remove(child)
                    child.kill()
                else:
                    findings.add(finding)
                    found(finding)
            if details and (not children or time.monotonic() > details_due):
                details = False
                start(is_answer=False)
    finally:
        for child in children:
            child.kill()
    return findings


@dataclass
class _Order:
    subject: Subject
    certificate: str | None
    findings: Findings
    options: Options
    seconds: float
    is_answer: bool
    lane: int


def _search(pipe: Pipe[Finding | None], order: _Order) -> None:
    from dqviz.explanations import tasks
    from dqviz.explanations.asking import asking
    from dqviz.explanations.case import Case

    gc.disable()
    case, verdict = Case(order.subject), bool(order.findings.verdict)
    if order.is_answer:
        listed = tasks.answer_tasks(case.recovery.kind, verdict=verdict)
    else:
        listed = tasks.detail_tasks(verdict=verdict)
    # The solves that check a design's needs are few and hard. All others are many, and run beside another search.
    has_all_cores = order.is_answer and order.lane == 0 and case.recovery.kind != "other"
    options = order.options if has_all_cores else replace(order.options, jobs=1)
    if order.is_answer and order.lane == _LANES - 1:
        for finding in tasks.first_findings(case, verdict=verdict):
            pipe.send(finding)
    if order.lane < len(listed):
        work = tasks.Work(case, order.certificate, order.findings, options, order.seconds, asking(options), pipe.send)
        listed[order.lane](work)
    pipe.send(None)

"""Runs the searches of an explanation side by side in child processes, until they end or time runs out."""

import gc
import time
from collections.abc import Callable
from dataclasses import replace

from dqviz.callbacks import ignore, never
from dqviz.explanations.findings import Finding, Findings
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.convert import Formula
from dqviz.options import Options
from dqviz.pipeline.events import Event, Listener, Solution
from dqviz.pipeline.solve import solve
from dqviz.processes import waiting
from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import Ending

DEFAULT_SECONDS = 20.0  # After the verdict. A guess at how long a person will wait.
_SHARE_OF_TIMEOUT = 0.95  # The rest, a guess, is for stopping the searches and printing.
_SEARCHES = 2  # For either verdict, as `tasks.TASKS` lists them.


def explain(
    subject: Source | Formula, options: Options, listen: Listener = ignore, cancelled: Callable[[], bool] = never
) -> Findings:
    """Within `options.timeout` for all of it. Raises InputError for a bad file."""
    start, deadline, certificate_due = time.monotonic(), float("inf"), float("inf")

    def hear(event: Event) -> None:
        nonlocal deadline, certificate_due
        if isinstance(event, Solution):
            deadline = (
                start + _SHARE_OF_TIMEOUT * options.timeout if options.timeout else time.monotonic() + DEFAULT_SECONDS
            )
            certificate_due = (time.monotonic() + deadline) / 2  # The searches can do without one.
        listen(event)

    def stop_solving() -> bool:
        return cancelled() or time.monotonic() > certificate_due

    solution = solve(subject, options, certificate=True, listen=hear, cancelled=stop_solving)
    if solution.verdict is None:
        return Findings(None, solution.reason)
    seconds = deadline - time.monotonic()
    return explain_verdict(subject, solution.verdict, solution.certificate, options, seconds, ignore, cancelled)


def explain_verdict(
    subject: Source | Formula,
    verdict: bool,  # noqa: FBT001 (a truth value, and no switch)
    certificate: str | None,
    options: Options,
    seconds: float,
    found: Callable[[Finding], object],
    cancelled: Callable[[], bool],
) -> Findings:
    """`found` hears of every improvement. A certificate must be one that dqviz wrote for `subject`."""
    findings, limits = Findings(verdict), waiting.Limits(time.monotonic() + seconds, cancelled=cancelled)
    children: list[Child[Finding | None]] = []
    try:
        for index in range(_SEARCHES):
            children.append(Child(_search, subject, verdict, certificate, options, index))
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
    finally:
        for child in children:
            child.kill()
    return findings


def _search(
    pipe: Pipe[Finding | None],
    subject: Source | Formula,
    verdict: bool,  # noqa: FBT001 (a truth value, and no switch)
    certificate: str | None,
    options: Options,
    index: int,
) -> None:
    from dqviz.explanations import tasks
    from dqviz.explanations.parts import Parts

    gc.disable()
    parts = Parts(read_source(subject).formula if isinstance(subject, Source) else subject)
    task = tasks.TASKS[verdict][index]
    task(parts, certificate, tasks.asking(replace(options, jobs=1)), pipe.send)
    pipe.send(None)

"""The referee's two ways to a verdict. Each checks a certificate if the verdict is not as `claimed`."""

import time
from dataclasses import replace

from dqviz.callbacks import ignore
from dqviz.engines.expansion import Plan
from dqviz.engines.outcome import Outcome
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.circuit import TRUE
from dqviz.formula.unfolding import as_prenex
from dqviz.options import Options
from dqviz.pipeline.events import Solution, Wanted
from dqviz.pipeline.portfolio import decide
from dqviz.pipeline.prepare import prepared_formula
from dqviz.pipeline.proof import make_evidence
from dqviz.pipeline.solve import solve
from dqviz.pipeline.verify import check_in_child, verify
from dqviz.processes.endings import Ending
from dqviz.processes.waiting import Limits

_MOST_EXPANDED_LITERALS = 20_000  # A guess at where instantiation becomes the quicker engine.


def quick_truth(source: Source, *, claimed: bool) -> bool | None:
    """With one engine, in this process."""
    formula, options = read_source(source).formula, Options()
    prepared = prepared_formula(as_prenex(formula), options, Wanted(certificate=True), ignore)
    if abs(prepared.formula.root) == TRUE:
        outcome = Outcome(prepared.formula.root == TRUE, lambda: prepared.reconstruction)
    else:
        engine = "expansion" if Plan(prepared.formula).size() <= _MOST_EXPANDED_LITERALS else "instantiation"
        outcome = prepared.carried_back(decide(prepared.formula, replace(options, engine=engine), ignore))
    if outcome.verdict in (claimed, None):
        return outcome.verdict
    assert prepared.evidence
    certificate = make_evidence(prepared.evidence, outcome, options).certificate
    return verify(formula, Source("certificate", certificate.encode())) if certificate else None


def raced_truth(source: Source, limits: Limits, *, claimed: bool) -> bool | None:
    """With a full solve."""
    if limits.interruption():
        return None
    agreed = False

    def listen(event: object) -> None:
        nonlocal agreed
        agreed = agreed or (isinstance(event, Solution) and event.verdict == claimed)  # That needs no proof.

    options = Options(timeout=limits.deadline - time.monotonic(), memory=int(limits.megabytes), jobs=1)
    solution = solve(source, options, certificate=True, listen=listen, cancelled=lambda: agreed or limits.cancelled())
    if solution.verdict == claimed:
        return claimed
    if not solution.certificate:
        return None
    checked = check_in_child(source, Source("certificate", solution.certificate.encode()), limits)
    return None if isinstance(checked, Ending) else checked.verdict

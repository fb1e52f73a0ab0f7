"""Runs the searches of an explanation in this process."""

from dqviz.callbacks import ignore
from dqviz.explanations import tasks
from dqviz.explanations.asking import Answer
from dqviz.explanations.case import Case
from dqviz.explanations.findings import Findings
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.prepare import prepared_formula
from dqviz.pipeline.proof import make_evidence
from dqviz.pipeline.run_engine import outcome_of

OPTIONS = Options(engine="instantiation")


def ask(formula, seconds, evidence="none"):
    prepared = prepared_formula(formula, OPTIONS, Wanted(certificate=evidence != "none"), ignore)
    outcome = outcome_of(prepared, OPTIONS, Journal([], ignore), ignore)
    if evidence == "none":
        return Answer(outcome.verdict)
    return Answer(outcome.verdict, make_evidence(prepared.evidence, outcome, OPTIONS).certificate)


def source_of(text, specification=None):
    return Source("file", text.encode(), specification and Source("specification", specification.encode()))


def explained(subject, *, as_other=False, with_certificate=True, details=False, heard=ignore):

    case = Case(source_of(subject) if isinstance(subject, str) else subject)
    if as_other:
        case.recovery.problem, case.recovery.roles = None, {}
    verdict, certificate = ask(case.parts.formula, 0, "conflict" if with_certificate else "none")
    work = tasks.Work(case, certificate, Findings(verdict), Options(), 20, ask, heard)
    for finding in tasks.first_findings(case, verdict=verdict):
        work.found(finding)
    for task in tasks.answer_tasks(case.recovery.kind, verdict=verdict):
        task(work)
    for task in tasks.detail_tasks(verdict=verdict) if details else ():
        task(work)
    return case, work.findings

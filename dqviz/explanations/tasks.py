"""Which searches explain which verdict. The answer is what a person reads first; the details are for programs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from dqviz.engines.twins import twins_as_written
from dqviz.explanations.asking import Ask, rows_of
from dqviz.explanations.blame import find_blame
from dqviz.explanations.case import Case
from dqviz.explanations.conflict_table import conflict_table
from dqviz.explanations.constraints import constraints_of
from dqviz.explanations.core import core_of, find_core
from dqviz.explanations.findings import Finding, Findings, Missing, NoPlay, Pair
from dqviz.explanations.mending import mend_dependencies, mend_design
from dqviz.explanations.missing import find_missing, trim_gates
from dqviz.explanations.needs import NeedsSearch
from dqviz.explanations.unneeded import find_unneeded, spare_gates
from dqviz.options import Options
from dqviz.play.match import NoPlayError, quickest_win
from dqviz.problems.game import SafetyGame

_FEW_CLAUSES = 5  # So few fit the answer as they are written, and folding would only disguise them.
_SHARE_FOR_PLAY = 0.85  # Of the time. The rest, a guess, is for reading the file and for the play's last moves.


@dataclass
class Work:
    case: Case
    certificate: str | None
    findings: Findings  # Those that were there at the start, and this search's own.
    options: Options
    seconds: float
    ask: Ask
    send: Callable[[Finding], object]

    def found(self, finding: Finding) -> None:
        self.findings.add(finding)
        self.send(finding)


Task = Callable[[Work], None]


def answer_tasks(kind: str, *, verdict: bool) -> Sequence[Task]:
    if verdict:
        return (_functions_and_unneeded,)
    return {"circuit": (_needs, _blame), "game": (_play,), "other": (_table_and_missing, _constraints)}[kind]


def detail_tasks(*, verdict: bool) -> Sequence[Task]:
    return (_unneeded_of_gates,) if verdict else (_missing_of_all, _core)


def first_findings(case: Case, *, verdict: bool) -> list[Finding]:
    """What takes no search."""
    if verdict:
        return [case.kind]
    return [case.kind, core_of(case.parts, range(len(case.parts.literals)), minimal=False)]


def _blame(work: Work) -> None:
    find_blame(*work.case.design(), work.certificate, work.ask, work.found)


def _needs(work: Work) -> None:
    design, naming = work.case.design()
    search = NeedsSearch(design, naming, work.ask, work.found)
    search.run(work.certificate)
    if search.pins:
        work.found(mend_design(work.case, design, search.pins))


def _play(work: Work) -> None:
    game = work.case.recovery.problem
    assert isinstance(game, SafetyGame)
    try:
        work.found(quickest_win(game, work.options, _SHARE_FOR_PLAY * work.seconds))
    except NoPlayError as error:
        work.found(NoPlay(str(error)))


def _constraints(work: Work) -> None:
    parts = work.case.parts
    listed, gates = (
        (parts, 0) if len(parts.literals) <= _FEW_CLAUSES and parts.gates else (parts.folded, len(parts.gates))
    )
    find_core(listed, work.certificate, work.ask, lambda core: work.found(constraints_of(listed, core, gates)))


def _table_and_missing(work: Work) -> None:
    parts = work.case.parts
    if rows := rows_of(parts.prefix.names, work.certificate):
        work.found(conflict_table(parts.folded, rows))
    _missing(work)
    missing = work.findings.missing
    if missing and missing.pairs and not missing.twins:
        work.found(mend_dependencies(work.case, missing.pairs))


def _missing(work: Work) -> None:
    twins = _twins(work.case)

    def found(missing: Missing) -> None:
        work.found(replace(missing, twins=_parted(twins, missing.own)))

    find_missing(work.case.parts, work.certificate, work.ask, found, spared={name for pair in twins for name in pair})


def _functions_and_unneeded(work: Work) -> None:
    case = work.case
    find_unneeded(case.parts, work.certificate, case.kind.helpers, work.ask, work.found)
    unneeded = work.findings.unneeded
    if not (unneeded and unneeded.own and case.is_formula and case.kind.name != "game"):
        return  # A game whose controls see less is another kind of problem.
    if not _parted(_twins(case), unneeded.own):
        work.found(mend_dependencies(case, unneeded.own))


def _twins(case: Case) -> list[tuple[str, str]]:
    names = case.parts.prefix.names
    return [(names[abs(twin.original)], names[twin.copy]) for twin in twins_as_written(case.parts.formula)]


def _parted(twins: list[tuple[str, str]], changes: Sequence[Pair]) -> tuple[str, ...]:
    """The first twins that would no longer be one function of the same arguments."""

    def changes_of(name: str) -> set[str]:
        return {x for y, x in changes if y == name}

    return next(((first, second) for first, second in twins if changes_of(first) != changes_of(second)), ())


def _core(work: Work) -> None:
    find_core(work.case.parts, work.certificate, work.ask, work.found)


def _missing_of_all(work: Work) -> None:
    parts, findings = work.case.parts, work.findings
    if not (findings.missing and findings.missing.own_minimal):
        _missing(work)
    if findings.missing and not findings.missing.minimal:
        trim_gates(parts, findings.missing, work.ask, work.found)


def _unneeded_of_gates(work: Work) -> None:
    unneeded = work.findings.unneeded
    if unneeded and work.case.parts.gates:
        spare_gates(work.case.parts, unneeded, work.ask, work.found)

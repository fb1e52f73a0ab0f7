"""The solver, as the searches of an explanation ask it."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from typing import Literal, NamedTuple, Protocol

from dqviz.backends.bdd import Manager
from dqviz.formats.certificates import CONFLICT_HEADER, Conflict, read_certificate
from dqviz.formats.source import Source
from dqviz.formula.bits import mask_of
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import VariableSet
from dqviz.options import Options
from dqviz.pipeline.events import Event, Solution
from dqviz.pipeline.solve import solve

Evidence = Literal["none", "conflict", "functions"]


class Answer(NamedTuple):
    verdict: bool | None
    certificate: str | None = None


class Ask(Protocol):
    def __call__(self, formula: Cnf | Prenex, seconds: float, evidence: Evidence = "none") -> Answer: ...


def asking(options: Options) -> Ask:
    # Hundreds of solves follow, and their children would each load these anew.
    Manager(options.bdd, ())
    for module in ("dqviz.pipeline.elimination_run", "dqviz.engines.instantiation.engine"):
        import_module(module)

    def ask(formula: Cnf | Prenex, seconds: float, evidence: Evidence = "none") -> Answer:
        verdicts: list[bool | None] = []

        def hear(event: Event) -> None:
            if isinstance(event, Solution):
                verdicts.append(event.verdict)

        def has_other_evidence() -> bool:
            return (evidence == "conflict") in verdicts

        limited = replace(options, timeout=seconds)
        solution = solve(formula, limited, certificate=evidence != "none", listen=hear, cancelled=has_other_evidence)
        return Answer(solution.verdict, solution.certificate)

    return ask


def rows_of(names: Sequence[str], certificate: str | None) -> list[VariableSet]:
    """The assignments of a conflict, as far as they are of variables with these `names`. Other evidence has none."""
    if not (certificate and certificate.startswith(CONFLICT_HEADER)):
        return []
    conflict = read_certificate(Source("conflict", certificate.encode()))
    assert isinstance(conflict, Conflict)
    number = {name: variable for variable, name in enumerate(names)}
    columns = [(index, number[name]) for index, name in enumerate(conflict.universals) if name in number]
    return [mask_of(x for index, x in columns if bits[index] == "1") for bits in conflict.assignments]

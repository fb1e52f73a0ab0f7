"""Turns an engine's outcome into evidence about the input formula."""

from dataclasses import dataclass, replace

from dqviz.engines.outcome import Outcome
from dqviz.formula.circuit import TRUE
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Variable
from dqviz.options import Options
from dqviz.pipeline.events import (
    Message,
    Proved,
)
from dqviz.processes.children import Pipe


@dataclass
class Evidence:
    """What is asked for beyond the verdict, and what it takes to give it."""

    prefix: Prefix
    reconstruction: Reconstruction
    original: Cnf | Prenex | None  # Present if a certificate is wanted.
    outermost: list[Variable]  # The existentials whose constant values are wanted.


def send_evidence(pipe: Pipe[Message], evidence: Evidence | None, outcome: Outcome, options: Options) -> None:
    if evidence is not None:
        pipe.send(Proved(*make_evidence(evidence, outcome, options)))


def make_evidence(evidence: Evidence, outcome: Outcome, options: Options) -> tuple[str | None, dict[str, bool]]:
    """The certificate's text, and the values of the outermost block."""
    from dqviz.formats.certificates import write_aiger

    prefix = evidence.prefix
    if not outcome.verdict:
        return _conflict(evidence.original, outcome, options) if evidence.original else None, {}
    assert outcome.skolem
    reconstruction = evidence.reconstruction.followed_by(outcome.skolem())
    circuit, functions = reconstruction.functions(prefix.dependencies, prefix.universals)
    values = {prefix.names[y]: functions[y] == TRUE for y in evidence.outermost}
    return write_aiger(prefix, circuit, functions) if evidence.original else None, values


def _conflict(original: Cnf | Prenex, outcome: Outcome, options: Options) -> str:
    """Preprocessing drops universals, so an engine's assignments are only hints for the original formula."""
    from dqviz.engines.instantiation.engine import find_conflict
    from dqviz.formats.certificates import write_conflict
    from dqviz.preprocess.gates import extract_gates

    if isinstance(original, Cnf):
        original = extract_gates(original, replace(options, preprocess=False)).formula
    assignments = find_conflict(original, options, outcome.assignments)
    if assignments is None:
        raise AssertionError("the search for a conflict found the formula true")
    return write_conflict(original.prefix, assignments)

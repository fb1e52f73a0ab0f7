"""The first child of a solve: reads and simplifies the formula, and chooses the engines."""

import gc
import pickle
from dataclasses import dataclass

from dqviz.engines.outcome import Outcome
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.circuit import TRUE
from dqviz.formula.convert import Formula
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex, as_cnf
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Variable
from dqviz.localization.eliminate import prenexed
from dqviz.options import Options
from dqviz.pipeline.events import (
    Ended,
    Message,
    NoCertificate,
    Prepared,
    Read,
)
from dqviz.pipeline.portfolio import choose_engines
from dqviz.pipeline.proof import Evidence, send_evidence
from dqviz.pipeline.stages import Record, recover_circuit
from dqviz.pipeline.statistics import Stopwatch
from dqviz.processes.children import Pipe

Subject = Source | Formula | bytes  # Bytes are a formula pickled by another of our processes.

_GATES_PER_SECOND = 15_000


@dataclass
class Problem:
    formula: Prenex
    evidence: Evidence | None


def prepare(pipe: Pipe[Message], subject: Subject, options: Options, certificate: bool, outermost: bool) -> None:
    gc.disable()  # These stages make millions of objects and no cycles.
    stopwatch = Stopwatch()
    if isinstance(subject, Source):
        read = read_source(subject)
        pipe.send(Read(read.counts, read.warning_texts()))
        formula = read.formula
    else:
        formula = pickle.loads(subject) if isinstance(subject, bytes) else subject
    pipe.send(stopwatch.lap("input", formula))
    if isinstance(formula, QuantifierGraph):
        if certificate and not formula.is_prenex():
            pipe.send(NoCertificate("certificates are defined for prenex formulas only"))
        if not formula.is_prenex():
            certificate = outermost = False
        formula = prenexed(formula)
    circuit, reconstruction = simplified(formula, options, pipe.send)
    block = outermost_existentials(formula.prefix) if outermost else []
    evidence = None
    if certificate or block:
        evidence = Evidence(formula.prefix, reconstruction, formula if certificate else None, block)
    if abs(circuit.root) == TRUE:
        outcome = Outcome(circuit.root == TRUE, Reconstruction)
        pipe.send(Ended(outcome.verdict, "", evidence is not None))
        send_evidence(pipe, evidence, outcome, options)
    else:
        pipe.send(Prepared(pickle.dumps(Problem(circuit, evidence)), choose_engines(circuit, options)))


def simplified(formula: Cnf | Prenex, options: Options, record: Record) -> tuple[Prenex, Reconstruction]:
    if isinstance(formula, Prenex):
        # A circuit is preprocessed by way of CNF, if the budget covers the round trip.
        if not options.preprocess or len(formula.circuit.inputs) > _GATES_PER_SECOND * options.preprocess_budget:
            return formula, Reconstruction()
        formula = as_cnf(formula)
    recovered = recover_circuit(formula, options, record, solving=True)
    return recovered.circuit, recovered.reconstruction


def outermost_existentials(prefix: Prefix) -> list[Variable]:
    return prefix.classes().get(0, []) if prefix.is_linear() else []

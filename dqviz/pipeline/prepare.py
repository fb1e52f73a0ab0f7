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
from dqviz.preprocess.universal_definitions import without_defined_universals
from dqviz.processes.children import Pipe

Subject = Source | Formula | bytes  # Bytes are a state of the debugger to go on from: its graph, pickled.

_GATES_PER_SECOND = 15_000


@dataclass
class Problem:
    shown: Prenex | QuantifierGraph  # What the window shows. The elimination engine starts from here.
    resumed: bool
    formula: Prenex  # The same, as the other engines need it,
    reconstruction: Reconstruction  # and the way back from there.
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
    if certificate and isinstance(formula, QuantifierGraph) and not formula.is_prenex():
        pipe.send(NoCertificate("certificates are defined for prenex formulas only"))
    problem = problem_of(formula, options, certificate, outermost, pipe.send)
    problem.resumed = isinstance(subject, bytes)
    if abs(problem.formula.root) == TRUE and options.engine != "elimination":
        outcome = Outcome(problem.formula.root == TRUE, lambda: problem.reconstruction)
        pipe.send(Ended(outcome.verdict, "", problem.evidence is not None))
        send_evidence(pipe, problem.evidence, outcome, options)
    else:
        pipe.send(Prepared(pickle.dumps(problem), choose_engines(problem.formula, options)))


def problem_of(formula: Formula, options: Options, certificate: bool, outermost: bool, record: Record) -> Problem:
    original = prenexed(formula) if isinstance(formula, QuantifierGraph) else formula
    shown: Prenex | QuantifierGraph
    to_input, to_shown = Reconstruction(), Reconstruction()
    if isinstance(formula, Cnf):
        recovered = recover_circuit(formula, options, record)
        shown = circuit = recovered.circuit
        to_input = recovered.reconstruction
    else:
        assert isinstance(original, Prenex)
        shown, circuit = formula, original
        # For the engines that work on clauses, a circuit is simplified by way of CNF if the budget covers that.
        affordable = len(circuit.circuit.inputs) <= _GATES_PER_SECOND * options.preprocess_budget
        if options.preprocess and affordable and options.engine != "elimination":
            recovered = recover_circuit(as_cnf(circuit), options, bool)
            circuit, to_shown = recovered.circuit, recovered.reconstruction
    if options.preprocess and options.universal_definitions and options.engine != "elimination":
        circuit = without_defined_universals(circuit)
    if isinstance(formula, QuantifierGraph) and not formula.is_prenex():
        certificate = outermost = False
    block = outermost_existentials(original.prefix) if outermost else []
    evidence = Evidence(original.prefix, to_input, original if certificate else None, block)
    return Problem(shown, False, circuit, to_shown, evidence if certificate or block else None)


def outermost_existentials(prefix: Prefix) -> list[Variable]:
    return prefix.classes().get(0, []) if prefix.is_linear() else []

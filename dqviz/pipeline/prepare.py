"""The first child of a solve: reads and simplifies the formula, and chooses the engines."""

import gc
import pickle
from dataclasses import dataclass, replace
from functools import cached_property

from dqviz.callbacks import ignore
from dqviz.engines.game import Game, find_game
from dqviz.engines.instantiation.flow import is_large_design
from dqviz.engines.outcome import Outcome
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.circuit import TRUE
from dqviz.formula.convert import Formula
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.outermost import independent_existentials, outermost_block
from dqviz.formula.prenex import Cnf, Prenex, as_cnf
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.unfolding import unfold
from dqviz.localization.eliminate import prenexed
from dqviz.options import Options
from dqviz.pipeline.events import (
    Message,
    NotPrenex,
    Prepared,
    Read,
    Wanted,
)
from dqviz.pipeline.portfolio import choose_engines, choose_game_engines
from dqviz.pipeline.proof import EvidenceRequest, send_verdict
from dqviz.pipeline.stages import Record, extract_circuit
from dqviz.pipeline.statistics import Stopwatch
from dqviz.preprocess.universal_definitions import without_defined_universals
from dqviz.processes.children import Pipe

Subject = Source | Formula | bytes  # Bytes are a state of the debugger to go on from: its graph, pickled.

_GATES_PER_SECOND = 15_000  # That the way through CNF handles, in the nominal seconds of the budget.


@dataclass
class PreparedFormula:
    """What each engine gets."""

    shown: Prenex | QuantifierGraph  # What the window shows. The elimination engine starts from here.
    formula: Prenex  # The same, as the other engines need it,
    reconstruction: Reconstruction  # and the way back from there.
    evidence: EvidenceRequest | None
    resumed: bool = False  # Whether `shown` is a state of the debugger.

    @cached_property
    def game(self) -> Game | None:
        """Once found, it travels to the engines with the rest."""
        return find_game(self.formula)

    def carried_back(self, outcome: Outcome) -> Outcome:
        """`outcome` for `formula`, with Skolem functions for `shown`."""
        skolem = outcome.skolem
        return replace(outcome, skolem=lambda: self.reconstruction.followed_by(skolem())) if skolem else outcome


def prepare(pipe: Pipe[Message], subject: Subject, options: Options, wanted: Wanted, *, unfolding: bool) -> None:
    gc.disable()  # These stages make millions of objects and no cycles.
    stopwatch = Stopwatch()
    if isinstance(subject, Source):
        read = read_source(subject)
        pipe.send(Read(read.counts, read.warning_texts()))
        formula = read.formula
        # Scripts that feed DQBFs expect nothing after the solution line of a false one.
        wanted = wanted._replace(
            outermost=wanted.outermost and (read.written_as_qbf or bool(independent_existentials(formula)))
        )
    else:
        formula = pickle.loads(subject) if isinstance(subject, bytes) else subject
    pipe.send(stopwatch.lap("input", formula))
    block = None
    if isinstance(formula, QuantifierGraph) and not formula.is_prenex():
        block = [formula.names[variable] for variable in outermost_block(formula)]
        if unfolding:
            formula = unfold(formula).formula
        else:
            winning_verdict = bool(independent_existentials(formula)) if block and wanted.outermost else None
            pipe.send(NotPrenex(winning_verdict))
            wanted = Wanted()
    prepared = prepared_formula(formula, options, wanted, pipe.send, block)
    prepared.resumed = isinstance(subject, bytes)
    if abs(prepared.formula.root) == TRUE and options.engine != "elimination":
        outcome = Outcome(prepared.formula.root == TRUE, lambda: prepared.reconstruction)
        send_verdict(pipe, prepared.evidence, outcome, options)
    else:
        game = prepared.game if options.engine == "auto" and options.bounds else None
        entries = choose_game_engines(game, options) if game else choose_engines(prepared.formula, options)
        pipe.send(Prepared(pickle.dumps(prepared), entries))


def prepared_formula(
    formula: Formula, options: Options, wanted: Wanted, record: Record, block: list[str] | None = None
) -> PreparedFormula:
    """`block` names the outermost variables, where the prefix of an unfolded formula would not tell them."""
    original = prenexed(formula) if isinstance(formula, QuantifierGraph) else formula
    shown: Prenex | QuantifierGraph
    to_input, to_shown = Reconstruction(), Reconstruction()
    if isinstance(formula, Cnf):
        preprocessed = extract_circuit(formula, options, record)
        shown = circuit = preprocessed.circuit
        to_input = preprocessed.reconstruction
    else:
        assert isinstance(original, Prenex)
        shown, circuit = formula, original
        # For the engines that work on clauses, a circuit is simplified by way of CNF if the budget covers that.
        affordable = len(circuit.circuit.inputs) <= _GATES_PER_SECOND * options.preprocess_budget
        # Sweeping does better on a design as it was written.
        if options.preprocess and affordable and options.engine != "elimination" and not is_large_design(circuit):
            preprocessed = extract_circuit(as_cnf(circuit), options, ignore)
            circuit, to_shown = preprocessed.circuit, preprocessed.reconstruction
    if options.preprocess and options.universal_definitions and options.engine != "elimination":
        circuit = without_defined_universals(circuit)
    outermost = outermost_block(original) if block is None else list(map(original.prefix.names.index, block))
    evidence = EvidenceRequest(original, to_input, wanted, outermost if wanted.outermost else [])
    asked = wanted.certificate or wanted.strategy or evidence.outermost
    return PreparedFormula(shown, circuit, to_shown, evidence if asked else None)

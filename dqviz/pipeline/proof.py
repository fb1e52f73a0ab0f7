"""Turns a verdict into evidence about the input formula."""

import gc
import pickle
from dataclasses import dataclass, replace

from dqviz.engines.outcome import Outcome
from dqviz.formula.bits import has, mask_of, members
from dqviz.formula.circuit import TRUE
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Variable
from dqviz.options import Options
from dqviz.pipeline.events import Answered, Message, Proved, Wanted
from dqviz.preprocess.gates import extract_gates
from dqviz.processes.children import Pipe


@dataclass
class EvidenceRequest:
    """What is asked for beyond the verdict, and what it takes to give it."""

    original: Cnf | Prenex
    reconstruction: Reconstruction
    wanted: Wanted
    outermost: list[Variable]
    instantiated: bool = False  # Whether copies of the matrix were what refuted it.

    def owed(self, *, verdict: bool) -> Wanted:
        prefix = self.original.prefix
        winning = bool(self.outermost) and (self.outermost[0] in prefix.dependencies) == verdict
        strategy = self.wanted.strategy and not verdict and prefix.is_linear()
        return Wanted(self.wanted.certificate, self.wanted.outermost and winning, strategy)

    def circuit(self, options: Options) -> Prenex:
        """With its gates recovered, but nothing simplified, so that the input implies it under every assignment."""
        if isinstance(self.original, Cnf):
            return extract_gates(self.original, options).formula
        return self.original


def send_verdict(pipe: Pipe[Message], request: EvidenceRequest | None, outcome: Outcome, options: Options) -> None:
    """And then the evidence that this process can make. For a false formula, `refute` races with it."""
    owed = Wanted() if request is None or outcome.verdict is None else request.owed(verdict=outcome.verdict)
    if request is None or not any(owed):
        pipe.send(Answered(outcome.verdict, outcome.note, assignments=list(outcome.assignments)))
        return
    handed_on = replace(request, reconstruction=Reconstruction(), instantiated=bool(outcome.assignments))
    for_refuting = None if outcome.verdict else pickle.dumps(handed_on)
    pipe.send(Answered(outcome.verdict, outcome.note, owed, for_refuting, list(outcome.assignments)))
    pipe.send(make_evidence(request, outcome, options) if owed.certificate or owed.outermost else Proved())


def make_evidence(request: EvidenceRequest, outcome: Outcome, options: Options) -> Proved:
    return _skolem_functions(request, outcome) if outcome.verdict else _conflict(request, outcome, options)


def _skolem_functions(request: EvidenceRequest, outcome: Outcome) -> Proved:
    from dqviz.formats.aiger import aiger_of, write_aiger

    assert outcome.skolem
    prefix, owed = request.original.prefix, request.owed(verdict=True)
    reconstruction = request.reconstruction.followed_by(outcome.skolem())
    circuit, functions = reconstruction.functions(prefix.dependencies, prefix.universals)
    values = {prefix.names[y]: functions[y] == TRUE for y in request.outermost if owed.outermost}
    if not owed.certificate:
        return Proved(outermost=values)
    return Proved(write_aiger(aiger_of(circuit, members(prefix.universals), functions, prefix.names)).decode(), values)


def _conflict(request: EvidenceRequest, outcome: Outcome, options: Options) -> Proved:
    """Preprocessing drops universals, so an engine's assignments are only hints for the original formula."""
    from dqviz.engines.instantiation.engine import find_conflict
    from dqviz.formats.certificates import write_conflict

    prefix, owed = request.original.prefix, request.owed(verdict=False)
    assignments = find_conflict(request.circuit(options), options, outcome.assignments, {})
    block = mask_of(request.outermost) if owed.outermost else 0
    first, *others = {assignment & block for assignment in assignments}
    values = {} if others else {prefix.names[x]: has(first, x) for x in members(block)}
    return Proved(write_conflict(prefix, assignments) if owed.certificate else None, values)


def refute(pipe: Pipe[Message], pickled_request: bytes, options: Options) -> None:
    gc.disable()
    pipe.send(make_refutation(pickle.loads(pickled_request), options))


def make_refutation(request: EvidenceRequest, options: Options) -> Proved:
    from dqviz.engines.game import find_game
    from dqviz.engines.instantiation.wires import find_wires
    from dqviz.evidence.by_elimination import EliminationProof
    from dqviz.evidence.by_fixpoint import refute_game
    from dqviz.evidence.by_instantiation import refute_wired
    from dqviz.formats.aiger import aiger_of, write_aiger
    from dqviz.formats.certificates import write_refutation

    formula, owed = request.circuit(options), request.owed(verdict=False)
    if owed == Wanted(certificate=True):
        game = find_game(formula) if options.bounds else None
        if game:
            return Proved(write_refutation(refute_game(game, formula.prefix, options)))
        wires = find_wires(formula) if request.instantiated else None
        if wires:
            return Proved(write_refutation(refute_wired(formula, wires, options)))
    proof = EliminationProof(formula, options, substituting=not (owed.strategy or owed.outermost))
    certificate = write_refutation(proof.refutation()) if owed.certificate else None
    prefix = request.original.prefix
    first_move = proof.first_move(request.outermost) if owed.outermost else {}
    values = {prefix.names[x]: value for x, value in first_move.items()}
    if not owed.strategy:
        return Proved(certificate, values)
    circuit, functions = proof.herbrand_functions()
    aiger = aiger_of(circuit, list(prefix.dependencies), functions, prefix.names)
    return Proved(certificate, values, write_aiger(aiger).decode())

"""The child that runs one engine of a solve."""

import gc
import pickle

from dqviz.engines.outcome import Outcome
from dqviz.options import Options
from dqviz.pipeline.events import Message
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.portfolio import GAME_ENGINES, decide, decide_game
from dqviz.pipeline.prepare import PreparedFormula
from dqviz.pipeline.proof import send_verdict
from dqviz.pipeline.stages import Record
from dqviz.processes.children import Pipe


def run_engine(pipe: Pipe[Message], pickled_formula: bytes, options: Options) -> None:
    gc.disable()
    prepared: PreparedFormula = pickle.loads(pickled_formula)
    journal = Journal(prepared.formula.prefix.names, pipe.send)
    outcome = outcome_of(prepared, options, journal, pipe.send)
    journal.flush()
    send_verdict(pipe, prepared.evidence, outcome, options)


def outcome_of(prepared: PreparedFormula, options: Options, journal: Journal, record: Record) -> Outcome:
    """Its Skolem functions are those of `prepared.shown`."""
    if options.engine == "elimination":
        from dqviz.pipeline.elimination_run import solve_in_stages

        return solve_in_stages(prepared, options, journal, record)
    if options.engine in GAME_ENGINES:
        assert prepared.game, f"{options.engine} was chosen for a formula that is no game"
        return prepared.carried_back(decide_game(prepared.game, options, journal.report))
    return prepared.carried_back(decide(prepared.formula, options, journal.report))

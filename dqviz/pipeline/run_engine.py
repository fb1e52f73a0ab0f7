"""The child that runs one engine of a solve."""

import gc
import pickle

from dqviz.engines.outcome import Outcome
from dqviz.options import Options
from dqviz.pipeline.events import Message
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.portfolio import GAME_ENGINES, decide, decide_game
from dqviz.pipeline.prepare import Problem
from dqviz.pipeline.proof import send_verdict
from dqviz.pipeline.stages import Record
from dqviz.processes.children import Pipe


def run_engine(pipe: Pipe[Message], pickled_problem: bytes, options: Options) -> None:
    gc.disable()
    problem: Problem = pickle.loads(pickled_problem)
    journal = Journal(problem.formula.prefix.names, pipe.send)
    outcome = outcome_of(problem, options, journal, pipe.send)
    journal.flush()
    send_verdict(pipe, problem.evidence, outcome, options)


def outcome_of(problem: Problem, options: Options, journal: Journal, record: Record) -> Outcome:
    """Its Skolem functions are those of `problem.shown`."""
    if options.engine == "elimination":
        from dqviz.pipeline.elimination_run import solve_in_stages

        return solve_in_stages(problem, options, journal, record)
    if options.engine in GAME_ENGINES:
        assert problem.game, f"{options.engine} was chosen for a formula that is no game"
        return problem.carried_back(decide_game(problem.game, options, journal.report))
    return problem.carried_back(decide(problem.formula, options, journal.report))

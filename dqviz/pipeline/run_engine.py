"""The child that runs one engine of a solve."""

import gc
import pickle

from dqviz.options import Options
from dqviz.pipeline.events import (
    Ended,
    Message,
)
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.portfolio import decide
from dqviz.pipeline.proof import send_evidence
from dqviz.processes.children import Pipe


def run_engine(pipe: Pipe[Message], pickled_problem: bytes, options: Options) -> None:
    gc.disable()
    problem = pickle.loads(pickled_problem)
    prefix, skolem = problem.formula.prefix, problem.evidence is not None
    in_graph = options.engine == "elimination"
    journal = Journal(["", *(prefix.names[v] for v in prefix.variables())] if in_graph else prefix.names, pipe.send)
    outcome = decide(problem.formula, options, skolem, journal.report, pipe.send)
    journal.flush()
    pipe.send(Ended(outcome.verdict, outcome.note, skolem))
    if outcome.verdict is not None:
        send_evidence(pipe, problem.evidence, outcome, options)

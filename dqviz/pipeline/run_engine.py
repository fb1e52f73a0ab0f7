"""The child that runs one engine of a solve."""

import gc
import pickle
from dataclasses import replace

from dqviz.engines.expansion import solve_by_expansion
from dqviz.engines.outcome import Outcome, Report
from dqviz.formula.prenex import Prenex
from dqviz.options import Options
from dqviz.pipeline.events import (
    Ended,
    Message,
)
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.proof import send_evidence
from dqviz.pipeline.stages import Record, macrogate_graph
from dqviz.pipeline.statistics import Stopwatch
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


def decide(formula: Prenex, options: Options, skolem: bool, report: Report, record: Record) -> Outcome:
    if options.engine == "expansion":
        return solve_by_expansion(formula, options, report)
    if options.engine == "instantiation":
        from dqviz.engines.instantiation.engine import solve_by_instantiation

        return solve_by_instantiation(formula, options, report)
    return _localize_and_eliminate(formula, options, skolem, report, record)


def _localize_and_eliminate(formula: Prenex, options: Options, skolem: bool, report: Report, record: Record) -> Outcome:
    from dqviz.engines.elimination.engine import solve_by_elimination
    from dqviz.localization.localize import localize
    from dqviz.localization.trace import Measures

    graph = macrogate_graph(formula, record)
    if options.localization:
        stopwatch, measures = Stopwatch(), Measures()
        order = "file" if options.order == "auto" else options.order
        # The copies of a distributed existential have no single Skolem function to carry back.
        distribute = options.distribute_exists and not skolem
        for step in localize(graph, replace(options, order=order, distribute_exists=distribute)):
            measures.add(step)
        record(stopwatch.lap("localize", graph, measures.counts(graph, "localize")))
    outcome = solve_by_elimination(graph, options, report, skolem)
    if (in_graph := outcome.skolem) is not None:
        original = [0, *formula.prefix.variables()]
        beyond = len(formula.prefix.names)  # The engine's own copies get numbers that nothing else has.
        outcome.skolem = lambda: in_graph().renumbered(lambda v: original[v] if v < len(original) else beyond + v)
    return outcome

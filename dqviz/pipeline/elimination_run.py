"""The stages that the elimination engine runs."""

from dataclasses import replace

from dqviz.engines.outcome import Outcome, Report
from dqviz.formula.prenex import Prenex
from dqviz.options import Options
from dqviz.pipeline.stages import Record, macrogate_graph
from dqviz.pipeline.statistics import Stopwatch


def localize_and_eliminate(formula: Prenex, options: Options, skolem: bool, report: Report, record: Record) -> Outcome:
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

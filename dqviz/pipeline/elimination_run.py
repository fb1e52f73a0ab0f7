"""The elimination engine's way through the stages: those that the window shows, and then on to the verdict."""

from dataclasses import replace

from dqviz.engines.elimination.engine import solve_by_elimination
from dqviz.engines.outcome import Outcome, ignore
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.localization.eliminate import Elimination, evaluation_of
from dqviz.localization.localize import localize
from dqviz.options import Options
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.stages import Record, macrogate_graph, statistics_of_steps
from dqviz.pipeline.statistics import Stopwatch


def localize_and_eliminate(
    start: Prenex | QuantifierGraph, resumed: bool, options: Options, journal: Journal, record: Record
) -> Outcome:
    """A `resumed` graph whose quantifiers have moved is taken as localized, whoever moved them."""
    graph = start.snapshot() if resumed and isinstance(start, QuantifierGraph) else macrogate_graph(start, record)
    edges, journal.names = len(graph.edges) - 1, graph.names
    if graph.is_prenex() or not resumed:
        record(statistics_of_steps("localize", graph, localize(graph, options), edges, Stopwatch()))
    elimination = Elimination(graph, options)
    record(statistics_of_steps("eliminate", graph, elimination.steps(), edges, Stopwatch()))
    evaluation = elimination.evaluation or evaluation_of(graph, options)
    outcome = solve_by_elimination(evaluation, elimination.matrix, options, journal.report)
    return replace(outcome, skolem=lambda: _skolem_functions(start, options))


def _skolem_functions(start: Prenex | QuantifierGraph, options: Options) -> Reconstruction:
    """From a second run, so that wanting them neither changes the first nor slows it down."""
    graph = macrogate_graph(start, bool)
    # The copies of a distributed existential have no single Skolem function to carry back.
    for _ in localize(graph, replace(options, distribute_exists=False)):
        pass
    outcome = solve_by_elimination(evaluation_of(graph, options, keep_history=True), None, options, ignore)
    assert outcome.skolem, "the second run found the formula false"
    if isinstance(start, QuantifierGraph):
        return outcome.skolem()
    original = [0, *start.prefix.variables()]
    beyond = len(start.prefix.names)  # The engine's own copies get numbers that nothing else has.
    return outcome.skolem().renumbered(lambda v: original[v] if v < len(original) else beyond + v)

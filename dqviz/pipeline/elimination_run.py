"""The elimination engine's way through the stages: those that the window shows, and then on to the verdict."""

from dataclasses import replace

from dqviz.callbacks import ignore
from dqviz.engines.elimination.engine import solve_by_elimination
from dqviz.engines.fixpoint import solve_game
from dqviz.engines.outcome import Outcome
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.prenex import Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.localization.eliminate import Elimination, evaluation_of
from dqviz.localization.localize import localize
from dqviz.options import Options
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.prepare import PreparedFormula
from dqviz.pipeline.stages import Record, macrogate_graph, statistics_of_steps
from dqviz.pipeline.statistics import Stopwatch


def solve_in_stages(prepared: PreparedFormula, options: Options, journal: Journal, record: Record) -> Outcome:
    """A resumed graph whose quantifiers have moved is taken as localized, whoever moved them."""
    start = prepared.shown
    resumed = start.snapshot() if prepared.resumed and isinstance(start, QuantifierGraph) else None
    graph = resumed or macrogate_graph(start, record)
    edges = len(graph.edges) - 1
    if graph.is_prenex() or not resumed:
        record(statistics_of_steps("localize", graph, localize(graph, options), edges, Stopwatch()))
    elimination = Elimination(graph, options)
    record(statistics_of_steps("eliminate", graph, elimination.steps(), edges, Stopwatch()))
    game = prepared.game if options.bounds and graph.constant(ROOT) is None else None
    if game:
        # The fixpoint composes next-state functions, which the stages' BDDs no longer hold apart.
        return prepared.carried_back(solve_game(game, options, journal.report))
    journal.names = graph.names
    evaluation = elimination.evaluation or evaluation_of(graph, options)
    outcome = solve_by_elimination(evaluation, elimination.matrix, options, journal.report)
    return replace(outcome, skolem=lambda: _skolem_functions(start, options))


def _skolem_functions(start: Prenex | QuantifierGraph, options: Options) -> Reconstruction:
    """From a second run, so that wanting them neither changes the first nor slows it down."""
    graph = macrogate_graph(start, ignore)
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

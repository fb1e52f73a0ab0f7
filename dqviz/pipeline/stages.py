"""The stages, as shared by the solver and the debugger."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.localization.measures import Measures
from dqviz.localization.steps import Step
from dqviz.options import Options
from dqviz.pipeline.statistics import StageStatistics, Stopwatch
from dqviz.preprocess.fates import Fates
from dqviz.preprocess.gates import extract_gates
from dqviz.preprocess.simplify import simplify_cnf

Record = Callable[[StageStatistics], object]


@dataclass
class Preprocessed:
    simplified: Cnf
    circuit: Prenex
    reconstruction: Reconstruction
    fates: Fates


def extract_circuit(cnf: Cnf, options: Options, record: Record) -> Preprocessed:
    """The stages "preprocess" and "gates"."""
    stopwatch = Stopwatch()
    simplified = simplify_cnf(cnf, options)
    record(stopwatch.lap("preprocess", simplified.cnf, simplified.counts))
    extracted = extract_gates(simplified.cnf, options)
    formula = extracted.formula
    if options.preprocess:
        formula = formula.without_unused_variables()
    record(stopwatch.lap("gates", formula, extracted.counts))
    simplified.fates.note_gates(extracted.definitions, simplified.cnf)
    reconstruction = simplified.reconstruction.followed_by(extracted.reconstruction)
    return Preprocessed(simplified.cnf, formula, reconstruction, simplified.fates)


def macrogate_graph(formula: Prenex | QuantifierGraph, record: Record) -> QuantifierGraph:
    """The stages "nnf" and "macrogates"."""
    from dqviz.localization.macrogates import build_macrogates
    from dqviz.localization.nnf import nnf_graph

    stopwatch = Stopwatch()
    graph = nnf_graph(formula)
    record(stopwatch.lap("nnf", graph))
    build_macrogates(graph)
    record(stopwatch.lap("macrogates", graph))
    return graph


def statistics_of_steps(
    stage: str, graph: QuantifierGraph, steps: Iterable[Step], first_edges: int, stopwatch: Stopwatch
) -> StageStatistics:
    """Of "localize" or "eliminate". `graph` is in the state after `steps` once they have been drained."""
    measures = Measures()
    for step in steps:
        measures.add(step)
    growth = round((len(graph.edges) - 1) / max(first_edges, 1), 3)
    return stopwatch.lap(stage, graph, {**measures.counts(graph, stage), "growth": growth})

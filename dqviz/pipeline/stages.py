"""The stages before localization, shared by the solver and the debugger."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.options import Options
from dqviz.pipeline.statistics import StageStatistics, Stopwatch
from dqviz.preprocess.gates import extract_gates
from dqviz.preprocess.simplify import simplify_cnf
from dqviz.preprocess.universal_definitions import substitute_defined_universals

Record = Callable[[StageStatistics], None]


@dataclass
class Recovered:
    simplified: Cnf
    circuit: Prenex
    reconstruction: Reconstruction


def recover_circuit(cnf: Cnf, options: Options, record: Record, solving: bool = False) -> Recovered:
    """The stages "preprocess" and "gates". Only when `solving` may a universal be eliminated here, out of sight."""
    stopwatch = Stopwatch()
    simplified = simplify_cnf(cnf, options)
    record(stopwatch.lap("preprocess", simplified.cnf, simplified.counts))
    extracted = extract_gates(simplified.cnf, options)
    formula = extracted.formula
    if options.preprocess:
        if solving and options.universal_definitions:
            formula, count = substitute_defined_universals(formula.without_unused_existentials())
            extracted.counts += Counter({"defined universals": count})
        formula = formula.without_unused_variables()
    record(stopwatch.lap("gates", formula, extracted.counts))
    return Recovered(simplified.cnf, formula, simplified.reconstruction.followed_by(extracted.reconstruction))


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

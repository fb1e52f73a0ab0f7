"""How the existentials that simplifying removed follow from those that it left.

Without distributing ∃ over ∨, each existential has one binder and the graph is monotone in it. So where one is
eliminated, any value will do that makes its scope true if a value can. Copies of a universal share its value, and an
existential that vanishes in any other way may be a constant.
"""

from dqviz.formats.errors import ExportError
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.convert import circuit_of, names_in
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.skolem import Reconstruction
from dqviz.localization.bdds.history import History, reconstruct
from dqviz.localization.rules.bdd_rules import evaluated_again, root_run_again
from dqviz.localization.steps import Move
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES, Document

_WITHOUT_WAY_BACK = ("distribute-exists", "expand", "rename")  # With `distribute_exists` off, no stage takes these.
_CHOOSING = ("eliminate-exists", "eliminate-run", "eliminate-root")


class WayBack:
    """For one document, whose input is prenex. It keeps what it has worked out, while the trace goes on."""

    def __init__(self) -> None:
        self._through_steps = Reconstruction()
        self._position = 0

    def from_stage(self, document: Document, stage: str) -> Reconstruction:
        """In the input's numbers. For a traced stage, from where the trace stands, which must never go back."""
        if stage == "input":
            return Reconstruction()
        if stage in EARLY_STAGES:  # A solution of the preprocessed clauses stays one when its gates are computed anew.
            return document.reconstruction
        self._catch_up(document)
        return document.reconstruction.followed_by(self._through_steps)

    def _catch_up(self, document: Document) -> None:
        trace = document.trace
        number = {name: variable for variable, name in enumerate(names_in(document.input.formula))}
        end, names = trace.position, trace.graph.names
        with trace.visiting(end):
            for position, step in enumerate(trace.steps[self._position : end], self._position):
                if step.applied and step.move.rule in _WITHOUT_WAY_BACK:
                    raise ExportError(f"step {position + 1} ({step.move.rule}) has no way back, so there is no map")
                if step.applied and step.move.rule in _CHOOSING:
                    trace.seek(position)
                    choices = _choices(trace.graph, step.move, document.options)
                    self._through_steps.entries += choices.renumbered(lambda v: number[names[v]]).entries
        self._position = end


def _choices(graph: QuantifierGraph, move: Move, options: Options) -> Reconstruction:
    """Steps on BDDs are taken again, since those of Eliminate ran ahead of the graph and made other choices too."""
    if move.rule == "eliminate-exists":
        circuit = Circuit()
        scope = circuit_of(graph, move.edge, circuit, {})
        return Reconstruction(
            [(circuit, {move.variable: circuit.transfer(circuit, [scope], {move.variable: TRUE})[0]})]
        )
    history: History = []
    if move.rule == "eliminate-root":
        matrix = root_run_again(graph, move, options, history)
        assert matrix, "the step cannot be taken again"
        return Reconstruction() if matrix.refuted else reconstruct(matrix.manager, history)
    if all(map(graph.is_universal, move.variables)):
        return Reconstruction()
    return reconstruct(evaluated_again(graph, move.edge, None, options, history).manager, history)

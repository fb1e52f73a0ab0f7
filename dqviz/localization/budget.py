"""Budgets on the growth of the graph and on the work of a stage.

Work is counted, not timed, so that a trace is the same on every machine.
"""

from math import inf

from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.localization.steps import Condition, Move, Step
from dqviz.options import Options

_WORK_PER_SECOND = 1_500_000
_WORK_PER_STEP = 30
_WORK_PER_EDIT = 3
FREE_EDGES = 64  # So that small formulas behave as in the paper.


class Budget:
    def __init__(self, graph: QuantifierGraph, options: Options, growth: float) -> None:
        self._graph = graph
        self._most_edges = growth * len(graph.edges) + FREE_EDGES if options.budgets else inf
        self._work = options.localization_budget * _WORK_PER_SECOND if options.budgets else inf
        if options.budgets and not graph.can_summarize():
            self._work = 0

    @property
    def exhausted(self) -> bool:
        return self._work <= 0

    @property
    def room(self) -> float:
        """How many more edges the graph may have."""
        return self._most_edges - len(self._graph.edges)

    def covers(self, work: int) -> bool:
        return work <= self._work

    def spend(self, work: int) -> None:
        self._work -= work

    def charge(self, step: Step) -> Step:
        gate = self._graph.gates.get(step.gate)
        edge = self._graph.edges.get(step.focus)
        breadth = (len(gate.children) if gate else 0) + (edge.bound.bit_count() // 4 if edge else 0)
        self.spend(_WORK_PER_STEP + breadth + _WORK_PER_EDIT * len(step.edits))
        return step


def out_of_work(graph: QuantifierGraph, stage: str, budget: str = "work budget") -> Step:
    """The step that says why a stage does no more."""
    return Step(stage, Move("stop", ROOT), graph.edges[ROOT].gate, ROOT, (Condition(budget, False),), ())

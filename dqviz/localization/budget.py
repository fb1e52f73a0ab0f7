"""Budgets on the growth of the graph and on the work of a stage.

Work is counted, not timed, so that a trace is the same on every machine. The count can be far off
on odd formulas, so a clock stands behind it.
"""

from collections.abc import Iterator
from math import inf
from time import process_time

from dqviz.backends.bdd import Limit
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.localization.steps import Condition, Move, Step
from dqviz.options import Options

# A unit of work is about one child or BDD node looked at. The rate and the weights are guesses.
_WORK_PER_SECOND = 1_500_000
_WORK_PER_STEP = 30
_WORK_PER_EDIT = 3
_MOST_OVERRUN = 2.5  # Times the nominal seconds: on ordinary formulas the counted work should run out first.
_LEAST_SECONDS = 1.0  # So that a tiny budget is still counted, and not timed.
_NODES_HELD = 2  # Times `bdd_nodes`, in all BDDs together: a result of that size, and its operands.
FREE_EDGES = 64  # So that small formulas behave as in the paper.


class Clock:
    """The processor time of a stage."""

    def __init__(self, options: Options) -> None:
        seconds = max(_MOST_OVERRUN * options.localization_budget, _LEAST_SECONDS) if options.budgets else inf
        self._deadline = process_time() + seconds

    def is_overdue(self) -> bool:
        return process_time() > self._deadline

    def stopped_between(self, steps: Iterator[Step]) -> Iterator[Step]:
        """`steps`, without charging the time that the caller takes over each, as the debugger does."""
        for step in steps:
            paused = process_time()
            yield step
            self._deadline += process_time() - paused


def bdd_limit(options: Options, clock: Clock) -> Limit | None:
    return Limit(_NODES_HELD * options.bdd_nodes, clock.is_overdue) if options.budgets else None


class Budget:
    def __init__(self, graph: QuantifierGraph, options: Options, growth: float) -> None:
        self._graph = graph
        self.clock = Clock(options)
        self._most_edges = growth * len(graph.edges) + FREE_EDGES if options.budgets else inf
        self._work = options.localization_budget * _WORK_PER_SECOND if options.budgets else inf
        if options.budgets and not graph.can_summarize():
            self._work = 0

    @property
    def exhausted(self) -> bool:
        return self._work <= 0 or self.clock.is_overdue()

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
    return Step(stage, Move("stop", ROOT), graph.edges[ROOT].gate, ROOT, (Condition(budget, holds=False),), ())

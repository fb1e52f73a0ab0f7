"""Why a quantifier stays where it is."""

from collections.abc import Sequence
from typing import NamedTuple

from dqviz.formula.bits import has
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Variable
from dqviz.localization.rules.occurrence import children_with
from dqviz.localization.rules.table import can_force, examine
from dqviz.localization.steps import Condition, Move, Step
from dqviz.localization.wording import BUDGETS


class Diagnosis(NamedTuple):
    pushes: list[Step]  # The rules that fit the place, examined but not carried out.
    budget_stop: int  # The number of the step at which a budget or an option held it, or 0.

    @property
    def stuck(self) -> bool:
        return all(step.failed for step in self.pushes)


def diagnose(graph: QuantifierGraph, edge: EdgeId, variable: Variable, taken: Sequence[Step]) -> Diagnosis:
    """`taken` are the steps that led to the present graph."""
    stop = _budget_stop(graph.edges[edge].gate, variable, taken)
    return Diagnosis(fitting_pushes(graph, edge, variable), stop)


def fitting_pushes(graph: QuantifierGraph, edge: EdgeId, variable: Variable) -> list[Step]:
    """The rules that would move the quantifier down from here, examined but not carried out."""
    universal, gate = graph.is_universal(variable), graph.edges[edge].gate
    kind = "forall" if universal else "exists"
    rules = [f"push-{kind}"]
    if not has(graph.below(edge).support, variable):
        rules = [f"drop-{kind}"]
    elif gate and graph.gates[gate].is_and == universal:
        if len(children_with(graph, gate, variable)) > 1:
            rules = ["distribute-forall"] if universal else ["distribute-exists", "push-exists"]
        elif universal:
            rules = ["narrow-forall"]
    return [examine(graph, Move(rule, edge, variable), "") for rule in rules]


def obstacle(step: Step) -> Condition | None:
    """Of the conditions that fail, one that cannot be forced is the more basic reason."""
    return next((condition for condition in step.conditions if not can_force([condition])), step.failed)


def _budget_stop(gate: GateId, variable: Variable, taken: Sequence[Step]) -> int:
    for number in range(len(taken), 0, -1):
        step = taken[number - 1]
        here = step.move.variable == variable and step.gate == gate
        if (here or step.move.rule == "stop") and step.conditions and step.conditions[-1].name in BUDGETS:
            return number
        if here and step.applied:
            break
    return 0

"""Why a quantifier stays where it is."""

from collections.abc import Sequence
from typing import NamedTuple

from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Variable
from dqviz.localization.occurrence import children_with
from dqviz.localization.rules import examine
from dqviz.localization.steps import Move, Step
from dqviz.localization.wording import BUDGETS


class Diagnosis(NamedTuple):
    pushes: list[Step]  # The rules that fit the place, examined but not carried out.
    elimination: Step
    budget_stop: int  # The number of the step at which a budget or an option held it, or 0.

    @property
    def stuck(self) -> bool:
        return all(step.failed for step in self.pushes)


def diagnose(graph: QuantifierGraph, edge: EdgeId, variable: Variable, taken: Sequence[Step]) -> Diagnosis:
    """`taken` are the steps that led to the present graph."""
    universal, gate = graph.is_universal(variable), graph.edges[edge].gate
    kind = "forall" if universal else "exists"
    rules = [f"push-{kind}"]
    if not graph.below(edge).support >> variable & 1:
        rules = [f"drop-{kind}"]
    elif gate and graph.gates[gate].is_and == universal:
        if len(children_with(graph, gate, variable)) > 1:
            rules = ["distribute-forall"] if universal else ["distribute-exists", "push-exists"]
        elif universal:
            rules = ["narrow-forall"]
    *pushes, elimination = (examine(graph, Move(rule, edge, variable), "") for rule in (*rules, f"eliminate-{kind}"))
    return Diagnosis(pushes, elimination, _budget_stop(gate, variable, taken))


def _budget_stop(gate: GateId, variable: Variable, taken: Sequence[Step]) -> int:
    for number in range(len(taken), 0, -1):
        step = taken[number - 1]
        here = step.move.variable == variable and step.gate == gate
        if (here or step.move.rule == "stop") and step.conditions and step.conditions[-1].name in BUDGETS:
            return number
        if here and step.applied:
            break
    return 0

"""The quantifiers that Localize leaves above most of the formula, and what holds each of them there.

Leaving the root says little: one small child split off takes a quantifier below the root, with
nearly all of the formula still in its scope. The size of a BDD goes with its variables, so a
quantifier counts as held back while more than half of all variables are in its scope.
"""

from collections import defaultdict
from collections.abc import Sequence
from time import process_time
from typing import NamedTuple

from dqviz.formula.bits import has, mask_of, members, union
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId, Variable, VariableSet
from dqviz.localization.diagnosis import diagnose, obstacle
from dqviz.localization.steps import Condition, Step

LIMITS = ("work budget", "growth budget", "switched off")  # The conditions that an option lifts.
_MOST_SECONDS = 2.0  # Ordinary formulas take a small part of it.
_LEAST_SCOPE = 2  # Variables. With only its own in scope, a quantifier is where it belongs.


class Hold(NamedTuple):
    edge: EdgeId
    variable: Variable
    condition: str  # A name in the wording's CONDITIONS, or "order" if a rule would move it now.
    rule: str = ""  # The one that the condition belongs to.
    culprits: VariableSet = 0  # The existentials that depend on a universal, or the universals that an ∃ cannot see.


class Holds(NamedTuple):
    examined: dict[Variable, Hold]
    unexamined: int  # For lack of time.


def find_holds(graph: QuantifierGraph, steps: Sequence[Step]) -> Holds:
    """`graph` is in the state after `steps`. A variable with copies is judged by the one with the widest scope."""
    if not graph.can_summarize():
        return Holds({}, graph.edges[ROOT].bound.bit_count())
    steps_of = defaultdict(list)
    for step in steps:
        steps_of[step.move.variable].append(step)
    stop = [step for step in steps[-1:] if step.move.rule == "stop"]
    places = _wide_places(graph)
    deadline = process_time() + _MOST_SECONDS
    holds: dict[Variable, Hold] = {}
    for variable in sorted(places, key=graph.is_universal):  # A universal's hold may come down to an existential's.
        if process_time() > deadline:
            break
        holds[variable] = _through_dependents(
            _hold(graph, places[variable], variable, steps_of[variable] + stop), holds
        )
    return Holds(holds, len(places) - len(holds))


def _wide_places(graph: QuantifierGraph) -> dict[Variable, EdgeId]:
    def width(edge: EdgeId) -> int:
        summary = graph.below(edge)
        return (summary.support | summary.bound).bit_count()

    least = max(width(ROOT) // 2 + 1, _LEAST_SCOPE)
    wide = [edge for edge in {edge for edge, _ in graph.binders} if width(edge) >= least]
    widest_last = sorted(wide, key=lambda edge: (width(edge), -edge))
    return {variable: edge for edge in widest_last for variable in members(graph.edges[edge].bound)}


def _hold(graph: QuantifierGraph, edge: EdgeId, variable: Variable, steps: Sequence[Step]) -> Hold:
    diagnosis = diagnose(graph, edge, variable, steps)
    push = diagnosis.pushes[0]
    # Sharing a gate matters only if nothing else is in the way, since the gate could be copied.
    unshared = [step._replace(conditions=_without_sharing(step)) for step in diagnosis.pushes]
    failed = obstacle(unshared[0])
    if failed and all(step.failed for step in unshared):
        return Hold(edge, variable, failed.name, push.move.rule, _culprits(graph, variable, failed))
    if diagnosis.budget_stop:
        refusal = steps[diagnosis.budget_stop - 1]
        if refusal.conditions[-1].name != "worthwhile":
            return Hold(edge, variable, refusal.conditions[-1].name, refusal.move.rule)
    return Hold(edge, variable, "order", push.move.rule)


def _without_sharing(step: Step) -> tuple[Condition, ...]:
    return tuple(condition for condition in step.conditions if condition.name != "common")


def _culprits(graph: QuantifierGraph, variable: Variable, failed: Condition) -> VariableSet:
    blamed = [fact for fact in failed.facts if fact.to_blame]
    match failed.name:
        case "innermost" | "private":
            return union(fact.variables or 0 for fact in blamed)
        case "disjoint":
            return blamed[-1].variables or 0
        case "independent":
            inside = union(graph.through(child).bound for child in blamed[0].edges) & ~graph.universals
            return mask_of(y for y in members(inside) if has(graph.dependencies(y), variable))
    return 0


def _through_dependents(hold: Hold, holds: dict[Variable, Hold]) -> Hold:
    """A universal that waits only for existentials that a budget or an option holds is held by the same."""
    if hold.condition != "innermost":
        return hold
    dependents = [holds[y] for y in members(hold.culprits) if y in holds]
    if dependents and all(other.condition in LIMITS for other in dependents):
        return hold._replace(condition=dependents[0].condition, rule=dependents[0].rule, culprits=0)
    return hold

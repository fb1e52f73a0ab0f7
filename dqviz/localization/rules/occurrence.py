"""The sets in the paper's side conditions: C_y and V^∀,occ."""

from dqviz.formula.bits import members, only, union
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Variable, VariableSet
from dqviz.localization.steps import Condition, Fact

_MOST_RECORDED = 8  # Sets kept in a step, for a gate with very many children.


def children_with(graph: QuantifierGraph, gate: GateId, variable: Variable) -> tuple[EdgeId, ...]:
    """C_y: the children of `gate` in which `variable` occurs."""
    bit = only(variable)
    return tuple(child for child in graph.gates[gate].children if graph.below(child).support & bit)


def children_needing(graph: QuantifierGraph, gate: GateId, x: Variable) -> tuple[EdgeId, ...]:
    """The children that do not contain the universal `x` but bind an existential that depends on it."""
    bit = only(x)
    summaries = ((child, graph.through(child)) for child in graph.gates[gate].children)
    return tuple(child for child, summary in summaries if summary.needed & bit and not summary.support & bit)


def occurring_universals(graph: QuantifierGraph, support: VariableSet, needed: VariableSet) -> VariableSet:
    """The universals in a subformula, or in the dependency set of an existential in it."""
    return (support & graph.universals) | needed | union(map(graph.dependencies, members(support & ~graph.universals)))


def _occurring_in(graph: QuantifierGraph, edges: list[EdgeId]) -> VariableSet:
    summaries = [graph.through(edge) for edge in edges]
    return occurring_universals(graph, union(s.support for s in summaries), union(s.needed for s in summaries))


def universals_outside(graph: QuantifierGraph, gate: GateId, inside: tuple[int, ...]) -> VariableSet:
    """V^∀,occ of everything but the children `inside` of `gate`, along every path to it.

    The other children are outside, and so is `gate` itself where a second path reaches
    it. A universal counts only where it is held by the same binder.
    """
    above = graph.ancestors(gate)
    outside: dict[int, int] = {0: 0}
    for current in reversed(graph.bottom_up(skip=_Except(above))):
        outside[current] = 0
        for edge in graph.incoming[current]:
            source, _, _, _, bound = graph.edges[edge]
            siblings = [other for other in graph.gates[source].children if other != edge] if source else []
            outside[current] |= (outside[source] | _occurring_in(graph, siblings)) & ~bound
    excluded = set(inside)
    return outside[gate] | _occurring_in(graph, [c for c in graph.gates[gate].children if c not in excluded])


class _Except:
    def __init__(self, kept: set[int]) -> None:
        self._kept = kept

    def __contains__(self, gate: object) -> bool:
        return gate not in self._kept


def distribution_conditions(
    graph: QuantifierGraph, gate: GateId, children: tuple[EdgeId, ...], dependencies: VariableSet
) -> list[Condition]:
    """Theorem `th:equisat:exists_or`, which is the body of IsVarPushable."""
    occurring: dict[int, int] = {}
    seen = 0
    for child in children:
        universals = occurring[child] = _occurring_in(graph, [child]) & ~dependencies
        if shared := universals & seen:
            partner = next(other for other, theirs in occurring.items() if theirs & shared)
            pair = tuple(Fact("V^∀,occ", occurring[edge], (edge,), to_blame=True) for edge in (partner, child))
            return [
                Condition(
                    "disjoint", holds=False, facts=(*pair, Fact("shared", shared & occurring[partner], to_blame=True))
                )
            ]
        seen |= universals
    sets = tuple(Fact("V^∀,occ", occurring[child], (child,)) for child in children[:_MOST_RECORDED])
    disjoint = Condition("disjoint", holds=True, facts=sets)
    if sum(1 for universals in occurring.values() if universals) < 2:
        return [disjoint, Condition("private", holds=True)]  # At most one set could meet the outside.
    outside = universals_outside(graph, gate, children)
    meeting = [child for child in children if occurring[child] & outside]
    blamed = len(meeting) > 1
    facts = [
        Fact("shared with the outside by", occurring[c] & outside, (c,), to_blame=blamed)
        for c in meeting[:_MOST_RECORDED]
    ]
    return [disjoint, Condition("private", not blamed, (Fact("V^∀,occ outside", outside), *facts))]

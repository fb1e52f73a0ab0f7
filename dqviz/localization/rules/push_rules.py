"""The rules that move a quantifier down, and the restructurings that make room for them.

Each rule is a `check`, which lists its side conditions, and an `apply`. A check stops
at a failed condition without which the later ones have no meaning.
"""

from dqviz.formula.bits import has, mask_of, members
from dqviz.formula.graph import Binder, Edge, QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Variable
from dqviz.localization.rules.occurrence import children_needing, children_with, distribution_conditions
from dqviz.localization.rules.rewrite import copy_gate, replace_dependency, replace_variable, split_off
from dqviz.localization.steps import Condition, Fact, Move


def edges_lacking(graph: QuantifierGraph, edge: EdgeId, variable: Variable) -> tuple[EdgeId, ...]:
    """The other edges into the same gate that do not carry this quantifier."""
    dependencies = graph.binders[edge, variable].dependencies
    others = ((other, graph.binders.get((other, variable))) for other in graph.parents(graph.edges[edge].gate))
    return tuple(other for other, binder in others if binder is None or binder.dependencies != dependencies)


def is_innermost(graph: QuantifierGraph, edges: list[EdgeId], x: Variable) -> Condition:
    """Rule `equiv:forall_exists`: ∀x passes only existentials that do not depend on it."""
    dependents = [
        y
        for edge in edges
        for y in members(graph.edges[edge].bound & ~graph.universals)
        if has(graph.binders[edge, y].dependencies, x)
    ]
    return Condition("innermost", not dependents, (Fact("dependents on the edge", mask_of(dependents), to_blame=True),))


def _can_cross(graph: QuantifierGraph, move: Move) -> list[Condition]:
    gate = graph.edges[move.edge].gate
    if not gate:
        return [Condition("gate", holds=False)]
    lacking = edges_lacking(graph, move.edge, move.variable)
    facts = (Fact("lacking on the edges from", edges=lacking, to_blame=True),) if lacking else ()
    conditions = [Condition("common", not lacking, facts)]
    if graph.is_universal(move.variable):
        conditions.append(is_innermost(graph, graph.parents(gate), move.variable))
    return conditions


def _proper(graph: QuantifierGraph, gate: GateId, children: tuple[EdgeId, ...]) -> Condition:
    width = len(graph.gates[gate].children)
    holds = 0 < len(children) < max(width, 2)
    return Condition("proper" if children else "occurs", holds, (Fact("C", edges=children, to_blame=not holds),))


def _lift(graph: QuantifierGraph, move: Move) -> Binder:
    """Take the quantifier off every edge into its gate."""
    edges = graph.parents(graph.edges[move.edge].gate)
    if move.forced and graph.is_universal(move.variable):
        for edge in edges:
            replace_dependency(graph, edge, move.variable, 0)
    return min(graph.unbind(edge, move.variable) for edge in edges)


def check_drop(graph: QuantifierGraph, move: Move) -> list[Condition]:
    return [Condition("absent", not has(graph.below(move.edge).support, move.variable))]


def drop(graph: QuantifierGraph, move: Move) -> None:
    """From every edge into the same gate, so that the gate need not be copied."""
    edges = [edge for edge in graph.parents(graph.edges[move.edge].gate) if (edge, move.variable) in graph.binders]
    if graph.is_universal(move.variable):
        replace_variable(graph, edges or [move.edge], move.variable, 0)
    for edge in edges or [move.edge]:
        graph.unbind(edge, move.variable)


def check_push(graph: QuantifierGraph, move: Move) -> list[Condition]:
    conditions, gate = _can_cross(graph, move), graph.edges[move.edge].gate
    if not gate:
        return conditions
    children = children_with(graph, gate, move.variable)
    conditions.append(_proper(graph, gate, children))
    if graph.is_universal(move.variable) and conditions[-1].holds:
        needing = children_needing(graph, gate, move.variable)
        holds = _proper(graph, gate, children + needing).holds
        conditions.append(
            Condition("independent", holds, (Fact("children with a dependent", edges=needing, to_blame=True),))
        )
    return conditions


def push(graph: QuantifierGraph, move: Move) -> None:
    gate = graph.edges[move.edge].gate
    chosen = set(children_with(graph, gate, move.variable))
    needing = children_needing(graph, gate, move.variable) if graph.is_universal(move.variable) else ()
    if _proper(graph, gate, (*chosen, *needing)).holds:
        chosen.update(needing)
    else:  # Only a forced step gets here.
        for child in needing:
            replace_variable(graph, [child], move.variable, 0)
    binder = _lift(graph, move)
    edge = split_off(graph, gate, tuple(child for child in graph.gates[gate].children if child in chosen))
    graph.bind(edge, move.variable, binder)


def check_distribute(graph: QuantifierGraph, move: Move) -> list[Condition]:
    conditions, gate = _can_cross(graph, move), graph.edges[move.edge].gate
    if not gate:
        return conditions
    universal, children = graph.is_universal(move.variable), children_with(graph, gate, move.variable)
    conditions.append(Condition("conjunction" if universal else "disjunction", graph.gates[gate].is_and == universal))
    name, holds = ("single", len(children) == 1) if move.rule == "narrow-forall" else ("several", len(children) > 1)
    conditions.append(Condition(name, holds, (Fact("C", edges=children),)))
    if holds and not universal:
        dependencies = graph.binders[move.edge, move.variable].dependencies
        conditions += distribution_conditions(graph, gate, children, dependencies)
    return conditions


def distribute(graph: QuantifierGraph, move: Move) -> None:
    gate, variable = graph.edges[move.edge].gate, move.variable
    first, *others = children_with(graph, gate, variable)
    if graph.is_universal(variable):
        for child in children_needing(graph, gate, variable):
            replace_variable(graph, [child], variable, 0)
    binder = _lift(graph, move)
    graph.bind(first, variable, binder)
    for child in others:
        graph.bind(child, variable, Binder(binder.dependencies, graph.next_number(variable)))


def check_separate(graph: QuantifierGraph, move: Move) -> list[Condition]:
    if not graph.edges[move.edge].gate:
        return [Condition("gate", holds=False)]
    lacking = edges_lacking(graph, move.edge, move.variable)
    return [Condition("uncommon", bool(lacking), (Fact("lacking on the edges from", edges=lacking),))]


def separate_incomings(graph: QuantifierGraph, move: Move) -> None:
    """The edges without the quantifier get a copy of the gate."""
    lacking = edges_lacking(graph, move.edge, move.variable)
    copy = copy_gate(graph, graph.edges[move.edge].gate)
    for edge in lacking:
        graph.retarget(edge, Edge(0, copy))


def check_split(graph: QuantifierGraph, move: Move) -> list[Condition]:
    gate = graph.gates.get(graph.edges[move.edge].gate)
    if gate is None:
        return [Condition("gate", holds=False)]
    holds = 1 < len(move.children) == len(set(move.children)) and set(move.children) < set(gate.children)
    return [Condition("part", holds, (Fact("chosen children", edges=move.children),))]


def split(graph: QuantifierGraph, move: Move) -> None:
    split_off(graph, graph.edges[move.edge].gate, move.children)

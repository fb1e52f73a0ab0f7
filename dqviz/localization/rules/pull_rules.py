"""The rules that move a quantifier back up: the push rules read from right to left."""

from dqviz.formula.bits import has, union
from dqviz.formula.graph import ROOT, Binder, QuantifierGraph
from dqviz.formula.types import EdgeId, Variable
from dqviz.localization.rules.copies import unmergeable
from dqviz.localization.rules.occurrence import distribution_conditions
from dqviz.localization.rules.rewrite import add_copy, replace_variable
from dqviz.localization.steps import Condition, Fact, Move
from dqviz.options import Options


def sibling_copies(graph: QuantifierGraph, edge: EdgeId, variable: Variable) -> tuple[EdgeId, ...]:
    """The edges out of the source of `edge` that bind `variable`, itself among them."""
    source = graph.edges[edge].source
    # Either list can be very long, so the shorter one is searched.
    candidates = min(graph.binding_edges[variable].keys(), graph.gates[source].children, key=len)
    bound_here = (other for other in candidates if (other, variable) in graph.binders)
    return tuple(sorted(other for other in bound_here if graph.edges[other].source == source))


def check_pull(graph: QuantifierGraph, move: Move) -> list[Condition]:
    gate, variable = graph.edges[move.edge].source, move.variable
    if not gate:
        return [Condition("parent", holds=False)]
    copies = sibling_copies(graph, move.edge, variable)
    waiting = union(graph.binders[edge, variable].dependencies & graph.edges[edge].bound for edge in copies)
    deeper: tuple[int, ...] = ()
    if len(copies) < len(graph.binding_edges[variable]):
        deeper = tuple(child for child in graph.gates[gate].children if has(graph.below(child).bound, variable))
    merging = move.rule == "merge"
    conditions = [
        Condition("outermost", not waiting, (Fact("dependencies on the same edge", waiting, to_blame=True),)),
        Condition("level", not deeper, (Fact("children with a deeper copy", edges=deeper, to_blame=True),)),
        Condition("copies" if merging else "alone", merging == (len(copies) > 1), (Fact("copies on", edges=copies),)),
    ]
    if not merging or len(copies) < 2:
        return conditions
    universal = graph.is_universal(variable)
    conditions.append(Condition("conjunction" if universal else "disjunction", graph.gates[gate].is_and == universal))
    if not universal:
        sets = {graph.binders[edge, variable].dependencies for edge in copies}
        conditions.append(Condition("alike", len(sets) == 1))
        conditions += distribution_conditions(graph, gate, copies, min(sets))
    return conditions


def pull(graph: QuantifierGraph, move: Move) -> None:
    gate = graph.edges[move.edge].source
    binder = min(graph.unbind(edge, move.variable) for edge in sibling_copies(graph, move.edge, move.variable))
    for edge in graph.parents(gate):
        graph.bind(edge, move.variable, binder)


def check_return(graph: QuantifierGraph, move: Move) -> list[Condition]:
    if move.edge != ROOT:
        return [Condition("root", holds=False)]
    apart = unmergeable(graph)
    return [
        Condition("localized", not graph.is_prenex()),
        Condition("mergeable", not apart, (Fact("with copies that differ", apart, to_blame=True),)),
    ]


def with_inner_variables(graph: QuantifierGraph, move: Move, options: Options) -> Move:
    return move._replace(variables=tuple(sorted({variable for edge, variable in graph.binders if edge != ROOT})))


def return_to_root(graph: QuantifierGraph, move: Move) -> None:
    """Every "pull-back" and "merge" that it takes to make the graph prenex."""
    graph.set_prefix({variable: Binder(binder.dependencies) for (_, variable), binder in graph.binders.items()})


def check_rename(graph: QuantifierGraph, move: Move) -> list[Condition]:
    return []


def rename(graph: QuantifierGraph, move: Move) -> None:
    """Turn a virtual copy into a variable of its own."""
    old, new = move.variable, add_copy(graph, move.variable)
    binder = graph.unbind(move.edge, old)
    replace_variable(graph, [move.edge], old, new)
    graph.bind(move.edge, new, Binder(binder.dependencies))

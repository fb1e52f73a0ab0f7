"""The rules that eliminate a quantifier in place, and the folding of the constants they leave."""

from typing import NamedTuple

from dqviz.formula.bits import is_subset, mask_of, members, without
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.graph import Edge, QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Literal, Variable
from dqviz.localization.macrogates import restricted
from dqviz.localization.nnf import add_in_nnf
from dqviz.localization.rules.bdd_rules import replace_scope
from dqviz.localization.rules.push_rules import is_innermost
from dqviz.localization.rules.rewrite import Without, replace_dependency
from dqviz.localization.steps import Condition, Fact, Move


def check_eliminate(graph: QuantifierGraph, move: Move) -> list[Condition]:
    """Rule `th:rules3` for a universal, theorem `th:rules2` for an existential."""
    support, _, bound = graph.below(move.edge)
    conditions = [Condition("quantifier-free", not bound, (Fact("bound inside", bound, to_blame=True),))]
    if graph.is_universal(move.variable):
        return [*conditions, is_innermost(graph, [move.edge], move.variable)]
    dependencies = graph.binders[move.edge, move.variable].dependencies
    unseen = support & graph.universals & ~dependencies
    others = members(without(support & ~graph.universals, move.variable))
    wider = mask_of(v for v in others if not is_subset(graph.dependencies(v), dependencies))
    return [
        *conditions,
        Condition("sees universals", not unseen, (Fact("D", dependencies), Fact("outside D", unseen, to_blame=True))),
        Condition("sees existentials", not wider, (Fact("depending on more", wider, to_blame=True),)),
    ]


class _Expansion(NamedTuple):
    circuit: Circuit
    root: Literal
    gate_offset: int  # An untouched gate g is the circuit's variable `gate_offset + g`.


def gates_containing(graph: QuantifierGraph, edge: EdgeId, variable: Variable) -> list[GateId]:
    return graph.bottom_up(graph.edges[edge].gate, skip=Without(graph, variable))


def _expand(graph: QuantifierGraph, move: Move, cone: list[int]) -> _Expansion:
    circuit, offset = Circuit(), len(graph.names)

    def cofactor(value: int) -> int:
        built: dict[int, int] = {}

        def literal(edge: EdgeId) -> int:
            _, gate, variable, negated, _ = graph.edges[edge]
            if gate:
                return built.get(gate) or offset + gate
            positive = value if variable == move.variable else variable
            return -positive if negated else positive

        for gate in cone:
            record = graph.gates[gate]
            built[gate] = (circuit.conjoin if record.is_and else circuit.disjoin)(map(literal, record.children))
        return literal(move.edge)

    combine = circuit.conjoin if graph.is_universal(move.variable) else circuit.disjoin
    return _Expansion(circuit, combine((cofactor(FALSE), cofactor(TRUE))), offset)


def growth_by_eliminating(graph: QuantifierGraph, move: Move, cone: list[int]) -> int:
    """An upper estimate of the edges that the graph gains; `cone` is from `gates_containing`."""
    circuit, root, _ = _expand(graph, move, cone)
    growth = sum(len(circuit.inputs[abs(literal)]) for literal in circuit.signed_cone([root]))
    released = {move.edge}
    for gate in reversed(cone):
        if released.issuperset(graph.incoming[gate]):
            released.update(graph.gates[gate].children)
    return growth - len(released) + 1


def eliminate_quantifier(graph: QuantifierGraph, move: Move) -> None:
    """By the paper's plain cofactoring, unless the move brings the same function in a compact form."""
    if move.result:
        replace_scope(graph, move)
        return
    circuit, root, offset = _expand(graph, move, gates_containing(graph, move.edge, move.variable))

    def leaf(literal: Literal) -> Edge:
        return Edge(0, literal - offset) if literal >= offset else Edge(0, 0, abs(literal), negated=literal < 0)

    replaced = graph.gates.get(graph.edges[move.edge].gate)
    origins = {abs(root): replaced.origin} if replaced else {}
    if move.forced and graph.is_universal(move.variable):
        replace_dependency(graph, move.edge, move.variable, 0)
    graph.unbind(move.edge, move.variable)
    graph.retarget(move.edge, add_in_nnf(graph, circuit, root, leaf, origins))


def is_reducible(graph: QuantifierGraph, gate: GateId) -> bool:
    children = graph.gates[gate].children
    if len(children) == 1 and not graph.edges[children[0]].bound:
        return True
    return any(graph.constant(child) is not None for child in children)


def check_simplify(graph: QuantifierGraph, move: Move) -> list[Condition]:
    gate = graph.edges[move.edge].gate
    return [Condition("reducible", is_reducible(graph, gate)) if gate else Condition("gate", holds=False)]


def simplify_gate(graph: QuantifierGraph, move: Move) -> None:
    gate = graph.edges[move.edge].gate
    record = graph.gates[gate]
    values = {child: graph.constant(child) for child in record.children}
    decided = (not record.is_and) in values.values()
    kept = () if decided else tuple(child for child, value in values.items() if value is None)
    shape = restricted(record.shape, kept)
    graph.write("gates", gate, record._replace(is_and=record.is_and != decided, children=kept, shape=shape))
    graph.collect([graph.remove_edge(child) for child, value in values.items() if decided or value is not None])
    if len(kept) == 1 and not graph.edges[kept[0]].bound:
        sole = graph.edges[kept[0]]
        for edge in graph.parents(gate):
            graph.retarget(edge, sole)

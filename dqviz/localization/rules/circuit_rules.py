"""The rules that work on the graph as a circuit: substituting, expanding, and merging equivalent gates."""

from collections.abc import Mapping

from dqviz.formula.bits import has, mask_of, members
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.convert import circuit_of
from dqviz.formula.graph import ROOT, Binder, QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Literal, VariableSet
from dqviz.localization.budget import Clock
from dqviz.localization.macrogates import build_macrogates
from dqviz.localization.rules.push_rules import is_innermost
from dqviz.localization.rules.replacement import Replacement, add_replacement, edges_freed, replacement_for
from dqviz.localization.rules.rewrite import add_copy
from dqviz.localization.steps import Condition, Fact, Move
from dqviz.options import Options
from dqviz.preprocess.universal_definitions import substitute_defined_universals

_FAILED_PROOFS = 40  # After so many, likely pairs are no longer tried. A guess.


class _View:
    """A subformula as a circuit, and the way back."""

    def __init__(self, graph: QuantifierGraph, edge: EdgeId) -> None:
        self._graph, self.circuit = graph, Circuit()
        self._literal_of: dict[GateId, Literal] = {}
        self.root = circuit_of(graph, edge, self.circuit, self._literal_of)

    def replacement(self, root: Literal, image: Mapping[Literal, Literal]) -> Replacement:
        """`root`, made of the old gates where they fit. `image` says what became of each."""
        kept: dict[Literal, GateId] = {}
        stands_for: dict[Literal, GateId] = {}
        for gate, literal in self._literal_of.items():
            became = image.get(abs(literal), abs(literal))
            stands_for.setdefault(became if literal > 0 else -became, gate)
            is_and, children = self._graph.gates[gate][:2]
            below = (self._graph.edges[child].gate for child in children)
            # Hashing may have folded away part of a gate, or found its child elsewhere.
            whole = (literal > 0) == is_and and len(self.circuit.inputs.get(abs(literal), ())) == len(children)
            if whole and all(kept.get(self._literal_of[child]) == child for child in below if child):
                kept.setdefault(literal, gate)
        return replacement_for(self.circuit, [root], kept, stands_for)


def replace_matrix(graph: QuantifierGraph, move: Move) -> None:
    assert move.result
    _replace_matrix(graph, move.result)


def _replace_matrix(graph: QuantifierGraph, result: Replacement) -> None:
    """The quantifiers of the variables that are left end on the root edge, and the others go."""
    binders = {variable: Binder(binder.dependencies) for (_, variable), binder in graph.binders.items()}
    graph.retarget(ROOT, add_replacement(graph, result))
    left = mask_of({edge.variable for edge in graph.edges.values()})
    graph.set_prefix({v: Binder(b.dependencies & left) for v, b in binders.items() if has(left, v)})
    build_macrogates(graph)


def is_prenex(graph: QuantifierGraph) -> Condition:
    return Condition("prenex", graph.is_prenex())


def check_substitute(graph: QuantifierGraph, move: Move) -> list[Condition]:
    conditions = [is_prenex(graph)]
    if move.variable:
        conditions.append(is_innermost(graph, [move.edge], move.variable))
    if all(condition.holds for condition in conditions):
        defined = mask_of(move.variables or with_substitution(graph, move, Options()).variables)
        conditions.append(Condition("premise", bool(defined), (Fact("defined", defined),) if defined else ()))
    return conditions


def with_substitution(graph: QuantifierGraph, move: Move, options: Options) -> Move:
    """Of the move's variables, or with none of all that can be."""
    allowed: VariableSet = graph.edges[ROOT].bound & graph.universals & ~graph.needed_on(ROOT)
    if move.variable or move.variables:
        allowed &= mask_of((move.variable, *move.variables))
    if not allowed:
        return move._replace(variables=(), result=None)
    view = _View(graph, ROOT)
    root, defined, image = substitute_defined_universals(view.circuit, view.root, allowed)
    result = view.replacement(root, image) if defined else None
    return move._replace(variables=tuple(members(defined)), result=result)


def verify_substitution(graph: QuantifierGraph, move: Move, options: Options) -> bool:
    again = with_substitution(graph, move, options)
    return bool(move.result and again.result) and _are_equivalent(graph, move.result, again.result)


def check_expand(graph: QuantifierGraph, move: Move) -> list[Condition]:
    return [is_prenex(graph)]


def expand(graph: QuantifierGraph, move: Move) -> None:
    view, x = _View(graph, ROOT), move.variable
    low, high = {x: FALSE}, {x: TRUE}
    for y, binder in graph.binders_on(ROOT).items():
        if has(binder.dependencies, x):
            high[y] = add_copy(graph, y)
            graph.bind(ROOT, high[y], Binder(binder.dependencies))
    halves = [view.circuit.transfer(view.circuit, [view.root], image)[0] for image in (low, high)]
    _replace_matrix(graph, view.replacement(view.circuit.conjoin(halves), low))


def check_replace(graph: QuantifierGraph, move: Move) -> list[Condition]:
    """For the rules that put an equivalent subformula in the place of a gate."""
    gate = graph.edges[move.edge].gate
    if not gate:
        return [Condition("gate", holds=False)]
    bound = graph.below(move.edge).bound
    conditions = [Condition("quantifier-free", not bound, (Fact("bound inside", bound, to_blame=True),))]
    if move.result:
        freed = edges_freed(graph, graph.incoming[gate], move.result.size + 1, move.result.kept_gates)
        conditions.append(Condition("smaller", freed > move.result.size))
    return conditions


def replace_gate(graph: QuantifierGraph, move: Move) -> None:
    assert move.result
    edges = graph.parents(graph.edges[move.edge].gate)
    target = add_replacement(graph, move.result)
    for edge in edges:
        graph.retarget(edge, target)


def with_merged_gates(graph: QuantifierGraph, move: Move, options: Options) -> Move:
    from dqviz.preprocess.sweeping import Sweeper

    view = _View(graph, move.edge)
    sweeper, clock = Sweeper(view.circuit, _FAILED_PROOFS), Clock(options)
    for gate in view.circuit.cone([view.root]):
        if clock.is_overdue():
            break
        sweeper.sweep([gate])
    image = dict(sweeper.image)
    (root,) = view.circuit.transfer(view.circuit, [view.root], image)  # The gates that time did not allow.
    return move._replace(result=view.replacement(root, image))


def merge_gates(graph: QuantifierGraph, move: Move) -> None:
    replace_gate(graph, move)
    build_macrogates(graph)


def verify_equivalence(graph: QuantifierGraph, move: Move, options: Options) -> bool:
    return _are_equivalent(graph, Replacement((), (graph.edges[move.edge],)), move.result)


def _are_equivalent(graph: QuantifierGraph, *replacements: Replacement | None) -> bool:
    from dqviz.preprocess.sweeping import Sweeper

    circuit, known = Circuit(), dict[GateId, Literal]()
    first, second = (circuit.conjoin(each.as_literals(graph, circuit, known)) for each in replacements if each)
    return Sweeper(circuit, 10 * _FAILED_PROOFS).are_equivalent(first, second)

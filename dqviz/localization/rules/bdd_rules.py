"""The rules that work on BDDs: a subformula's BDD, with quantifiers eliminated, takes its place.

A step keeps its result, since other BDD libraries would write the same function differently.
The function itself does not depend on the library, so any of them can verify the step.
"""

from collections.abc import Iterable, Sequence
from contextlib import closing
from math import inf

from dqviz.backends.bdd import Bdd, Manager
from dqviz.formula.bits import is_subset, mask_of, members, union
from dqviz.formula.circuit import Circuit
from dqviz.formula.graph import ROOT, Binder, Edge, QuantifierGraph
from dqviz.formula.types import EdgeId, Variable, VariableSet
from dqviz.localization.bdds.evaluation import Evaluation
from dqviz.localization.bdds.history import History
from dqviz.localization.bdds.matrix import Matrix
from dqviz.localization.bdds.network import top_conjuncts
from dqviz.localization.budget import Clock, bdd_limit
from dqviz.localization.rules.copies import unlike, unmergeable
from dqviz.localization.rules.replacement import Replacement, add_replacement, edges_freed, replacement_for
from dqviz.localization.steps import Condition, Fact, Move
from dqviz.options import Options

_WORTH_SIFTING = 8  # BDD nodes. A guess: a smaller one has little to lose.
_MOST_SIFTED = 5000  # BDD nodes. A guess at what is sifted thoroughly within the budget.


def written_out(manager: Manager, functions: Iterable[Bdd], kept: Iterable[Edge] = ()) -> Replacement:
    """The conjunction of `kept` and of `functions`, with a multiplexer for each BDD node."""
    circuit, built = Circuit(), dict[Bdd, int]()
    gates, conjuncts = replacement_for(circuit, [manager.to_circuit(circuit, f, built) for f in functions], {}, {})
    return Replacement(gates, (*(Edge(0, *edge[1:4]) for edge in kept), *conjuncts))


def _evaluated(
    graph: QuantifierGraph, edge: EdgeId, parts: Sequence[EdgeId] | None, options: Options
) -> Evaluation | None:
    """None if that passes a budget."""
    evaluation = Evaluation(graph, edge, parts, unmergeable(graph), options.bdd)
    limit = bdd_limit(options, Clock(options))
    with closing(evaluation), evaluation.manager.limited(limit):
        for progress in evaluation:
            if limit and (progress.size > options.bdd_nodes or limit.is_overdue()):
                return None
    return evaluation


def evaluated_again(
    graph: QuantifierGraph, edge: EdgeId, parts: Sequence[EdgeId] | None, options: Options, history: History | None
) -> Evaluation:
    """For a step that has been taken before, and so needs no budget."""
    evaluation = Evaluation(graph, edge, parts, unmergeable(graph), options.bdd, history)
    for _ in evaluation:
        pass
    return evaluation


def _as_bdds(graph: QuantifierGraph, manager: Manager, result: Replacement) -> list[Bdd]:
    circuit = Circuit()
    return manager.from_circuit(circuit, result.as_literals(graph, circuit, {}))


def _eliminates(move: Move) -> list[Condition]:
    gone = mask_of(move.variables)
    if not move.result:
        return []
    return [Condition("eliminable", bool(gone), (Fact("eliminated", gone),) if gone else ())]


# Within the formula


def still_bound(graph: QuantifierGraph, edge: EdgeId, support: VariableSet) -> VariableSet:
    """Of the variables bound on and below `edge`, those that a function of `support` in its place needs."""
    bound = graph.through(edge).bound
    return bound & (support | union(map(graph.dependencies, members(bound & support & ~graph.universals))))


def check_run(graph: QuantifierGraph, move: Move) -> list[Condition]:
    quantified = Condition("quantified", bool(graph.through(move.edge).bound))
    return [quantified, Condition("alike", not unlike(graph)), *_eliminates(move)]


def with_function(graph: QuantifierGraph, move: Move, options: Options) -> Move:
    """Also for the rule "rewrite", which leaves the quantifiers of its edge alone."""
    if move.rule == "rewrite":
        graph = graph.snapshot()
        graph.write("edges", move.edge, graph.edges[move.edge]._replace(bound=0))
    evaluation = _evaluated(graph, move.edge, None, options)
    if evaluation is None:
        return move
    function, manager = evaluation.value(evaluation.roots[move.edge]).function, evaluation.manager
    if manager.support(function) & evaluation.renamed:
        return move._replace(result=Replacement((), ()))  # It eliminates nothing, and so is refused.
    manager.sift([function])
    gone = graph.through(move.edge).bound & ~still_bound(graph, move.edge, manager.support(function))
    return move._replace(variables=tuple(members(gone)), result=written_out(manager, [function]))


def replace_scope(graph: QuantifierGraph, move: Move) -> None:
    assert move.result
    left = still_bound(graph, move.edge, move.result.variables(graph))
    on_edge = graph.binders_on(move.edge)
    pulled = {v: Binder(graph.dependencies(v)) for v in members(left) if v not in on_edge}
    for variable in members(graph.edges[move.edge].bound & ~left):
        graph.unbind(move.edge, variable)
    graph.retarget(move.edge, add_replacement(graph, move.result))
    graph.bind_all(move.edge, pulled, left)


def verify_run(graph: QuantifierGraph, move: Move, options: Options) -> bool:
    if not move.result or move.result.kept_gates or unlike(graph):
        return False
    evaluation = evaluated_again(graph, move.edge, None, options, None)
    function, manager = evaluation.value(evaluation.roots[move.edge]).function, evaluation.manager
    if move.result.variables(graph) != manager.support(function):
        return False
    return bool(manager.conjoin(_as_bdds(graph, manager, move.result)) == function)


# At the root


class RootRun:
    """The exact steps on the conjuncts at the root, and the move that would write their end into the graph."""

    def __init__(self, graph: QuantifierGraph, evaluation: Evaluation) -> None:
        self._graph, self._edges, self._order = graph, tuple(evaluation.roots), list[Variable]()
        values = {edge: evaluation.value(literal) for edge, literal in evaluation.roots.items()}
        self.matrix = evaluation.matrix()
        self._writable = not evaluation.renamed
        # A conjunct whose gates still say what its BDD says may stay as it is.
        self._as_written: dict[Bdd, EdgeId] = {}
        for edge, value in values.items():
            part = self.matrix.parts.get(value.function)
            if part is None:
                continue
            written = self._variables_in(edge)
            if not value.eliminated & written and is_subset(written, part.existentials | part.universals):
                self._as_written[value.function] = edge

    def _variables_in(self, edge: EdgeId) -> VariableSet:
        summary = self._graph.below(edge)
        return summary.support | summary.bound

    def eliminate(self, y: Variable) -> bool:
        """False, with nothing changed, if that would pass the manager's limit."""
        parts = self.matrix.parts_with(y)
        if not self.matrix.eliminate(y, self._graph.frozen):
            return False
        for function in parts:
            self._as_written.pop(function, None)
        self._order.append(y)
        return True

    def move(self, most_edges: float, *, sifting: bool = False) -> Move | None:
        """None if the graph would then have more than `most_edges`."""
        graph, matrix, manager = self._graph, self.matrix, self.matrix.manager
        parts = [manager.false] if matrix.refuted else list(matrix.parts)
        kept = {f: graph.edges[self._as_written[f]] for f in parts if f in self._as_written}
        functions = [f for f in parts if f not in kept]
        if sifting and _WORTH_SIFTING < manager.size(functions) < min(4 * most_edges, _MOST_SIFTED):
            manager.sift(functions)
        if not self._writable or manager.size(functions) > most_edges:
            return None
        result = written_out(manager, functions, kept.values())
        size = result.size + len(graph.edges) - edges_freed(graph, [ROOT], inf, result.kept_gates)
        bound = mask_of(v for v, edges in graph.binding_edges.items() if edges)
        gone = members(bound & ~result.variables(graph) & ~mask_of(self._order))
        move = Move("eliminate-root", ROOT, 0, self._edges, variables=(*self._order, *gone), result=result)
        return move if size <= most_edges else None


def check_root(graph: QuantifierGraph, move: Move) -> list[Condition]:
    return [Condition("root", move.edge == ROOT), Condition("alike", not unlike(graph)), *_eliminates(move)]


def with_root_eliminations(graph: QuantifierGraph, move: Move, options: Options) -> Move:
    evaluation = _evaluated(graph, ROOT, top_conjuncts(graph, unmergeable(graph)), options)
    if evaluation is None:
        return move
    run = RootRun(graph, evaluation)
    limit = bdd_limit(options, Clock(options))
    with evaluation.manager.limited(limit):
        for y in run.matrix.eliminable():
            if not run.eliminate(y):
                return move
            if limit and (run.matrix.size > options.bdd_nodes or limit.is_overdue()):
                return move
    found = run.move(inf, sifting=True)
    return found._replace(manual=move.manual) if found else move._replace(result=Replacement((), ()))


def root_run_again(graph: QuantifierGraph, move: Move, options: Options, history: History | None) -> Matrix | None:
    """The move's `children` are the conjuncts, and its `variables` are in the order of their elimination.

    None if one of them cannot be eliminated in its turn.
    """
    parts = top_conjuncts(graph, unmergeable(graph), set(move.children))
    matrix = evaluated_again(graph, ROOT, parts, options, history).matrix()
    for y in move.variables:
        if matrix.parts_with(y) and not matrix.refuted:
            if not matrix.is_eliminable(y):
                return None
            matrix.eliminate(y, graph.frozen)
    return matrix


def verify_root(graph: QuantifierGraph, move: Move, options: Options) -> bool:
    matrix = root_run_again(graph, move, options, None)
    if matrix is None:
        return False
    assert move.result
    manager = matrix.manager
    expected = {manager.false} if matrix.refuted else set(matrix.parts)
    if move.result.variables(graph) != union(map(manager.support, expected)):
        return False
    return set(_as_bdds(graph, manager, move.result)) == expected

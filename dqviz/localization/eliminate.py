"""Eliminate: from the terminals to the root, quantifiers are eliminated on BDDs, and the rest is pulled back.

The BDDs run ahead of the graph. A BDD goes back into the graph only where it is
compact, so one step may stand for a run of eliminations whose middle was large.
"""

from collections.abc import Iterator
from math import inf

from dqviz.backends.bdd import TOO_LARGE
from dqviz.formula.bits import members
from dqviz.formula.convert import prenex_of
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import EdgeId, GateId, Literal
from dqviz.localization.bdds.evaluation import Evaluation
from dqviz.localization.bdds.matrix import Matrix
from dqviz.localization.bdds.network import top_conjuncts, top_gates
from dqviz.localization.budget import FREE_EDGES, Budget, bdd_limit, out_of_work
from dqviz.localization.rules.bdd_rules import RootRun, still_bound, written_out
from dqviz.localization.rules.copies import unlike, unmergeable
from dqviz.localization.rules.elimination_rules import is_reducible
from dqviz.localization.rules.replacement import edges_freed
from dqviz.localization.rules.table import carry_out, examine, perform, refused
from dqviz.localization.steps import Move, Step
from dqviz.localization.stepwise import STAGE, eliminate_by_cofactors, pull_back_gate_by_gate
from dqviz.options import Options

# All of these are guesses. The work is in the units of `Budget`.
_WORK_PER_GATE = 60
_WORK_PER_ELIMINATION = 600
_WORK_PER_MERGED_EDGE = 100
_MOST_PAIRS = 200  # Of nodes in one conjunction, as a multiple of the node budget.
_FREE_GROWTH = 6  # Edges, in one step.
_FREE_EFFORT = 2000  # Edges that may be weighed and written, however small the graph.
_EDGES_PER_NODE = 6  # A multiplexer is three gates of two edges each.
_LARGEST_REWRITTEN = 12  # BDD nodes.


def eliminate(graph: QuantifierGraph, options: Options) -> Iterator[Step]:
    """Leaves the graph prenex. The graph is in the state after each step as it is yielded."""
    elimination = Elimination(graph, options)
    try:
        yield from elimination.steps()
    finally:
        if elimination.evaluation:
            elimination.evaluation.close()


def prenexed(graph: QuantifierGraph) -> Prenex:
    """The formula with every quantifier pulled back to the root, and none eliminated."""
    if not graph.is_prenex():
        graph = graph.snapshot()
        for _ in _pull_back(graph):
            pass
    return prenex_of(graph)


def _pull_back(graph: QuantifierGraph) -> Iterator[Step]:
    if not graph.is_prenex():
        step = perform(graph, Move("return", ROOT), STAGE)
        yield from [step] if step.applied else pull_back_gate_by_gate(graph)


def evaluation_of(graph: QuantifierGraph, options: Options, *, keep_history: bool = False) -> Evaluation:
    apart = unmergeable(graph)
    parts = top_conjuncts(graph, apart) if options.localization else [ROOT]
    return Evaluation(graph, ROOT, parts, apart, options.bdd, [] if keep_history else None)


class Elimination:
    """When the steps have ended, an engine can carry on from `matrix`, or else from `evaluation`, or else the graph."""

    def __init__(self, graph: QuantifierGraph, options: Options) -> None:
        self.evaluation: Evaluation | None = None
        self.matrix: Matrix | None = None
        self._graph, self._options = graph, options
        self._budget = Budget(graph, options, options.elimination_growth)
        self._most_nodes = options.bdd_nodes if options.budgets else inf
        self._growth = options.elimination_growth if options.budgets else inf
        self._effort = 2 * len(graph.edges) + _FREE_EFFORT if options.budgets else inf  # Edges to weigh and write.
        self._top_gates: set[GateId] = set()  # They keep their shape until the eliminations at the root are over.

    def steps(self) -> Iterator[Step]:
        return self._budget.clock.stopped_between(self._steps())

    def _steps(self) -> Iterator[Step]:
        graph, options = self._graph, self._options
        if not (options.on_functions and options.eliminate_exists and options.eliminate_forall):
            yield from eliminate_by_cofactors(graph, options)
            return
        if graph.constant(ROOT) is not None and not graph.binders:
            return
        yield from self._rename_unlike_copies()
        if graph.is_prenex() and not self._budget.covers(_WORK_PER_GATE * len(graph.gates)):
            yield out_of_work(graph, STAGE)
            return
        evaluation = self.evaluation = evaluation_of(graph, options)
        with evaluation.manager.limited(bdd_limit(options, self._budget.clock)):
            yield from self._on_bdds(evaluation)
        self._top_gates.clear()
        for gate in graph.bottom_up():
            yield from self._fold(gate)
        yield from _pull_back(graph)
        affordable = Budget(graph, options, 1).covers(_WORK_PER_MERGED_EDGE * len(graph.edges))
        if affordable and not self._budget.clock.is_overdue():
            step = perform(graph, Move("merge-gates", ROOT), STAGE, options)
            if step.applied:
                yield step

    def _rename_unlike_copies(self) -> Iterator[Step]:
        graph = self._graph
        while variables := unlike(graph):
            y = members(variables)[0]
            yield perform(graph, Move("rename", max(graph.binding_edges[y]), y), STAGE)

    def _on_bdds(self, evaluation: Evaluation) -> Iterator[Step]:
        graph, budget = self._graph, self._budget
        self._top_gates = top_gates(graph, evaluation.roots)
        for node, size, _ in evaluation:
            if size != TOO_LARGE:
                budget.spend(_WORK_PER_GATE + size)
            if node and self._effort > 0:
                yield from self._write_back(evaluation, node, size)
            if budget.exhausted or size > self._most_nodes:
                yield from self._write_what_is_ready(evaluation)
                yield out_of_work(graph, STAGE, "work budget" if budget.exhausted else "node budget")
                return
        yield from self._at_the_root(evaluation)

    def _write_what_is_ready(self, evaluation: Evaluation) -> Iterator[Step]:
        self._effort = len(self._graph.edges)
        for node, value in list(evaluation.values.items()):
            if self._effort > 0:
                yield from self._write_back(evaluation, node, len(value.function))

    def _write_back(self, evaluation: Evaluation, node: Literal, size: int) -> Iterator[Step]:
        graph, network = self._graph, evaluation.network
        if node in network.scopes:
            for edge in network.scopes[node].edges:
                if edge in graph.edges and graph.edges[edge].gate not in self._top_gates:
                    yield from self._replace_scope(evaluation, node, edge, size)
        elif size <= _LARGEST_REWRITTEN and not network.is_variable(node):
            for literal in (node, -node):
                for gate in network.gates_of.get(literal, ()):
                    if gate in graph.gates and gate not in self._top_gates:
                        yield from self._rewrite(evaluation, literal, gate, size)

    def _replace_scope(self, evaluation: Evaluation, node: Literal, edge: EdgeId, size: int) -> Iterator[Step]:
        graph, (function, _, eliminated) = self._graph, evaluation.values[node]
        if not eliminated:
            return
        support = evaluation.manager.support(function)
        if evaluation.renamed & support:
            return
        gone = members(graph.through(edge).bound & ~still_bound(graph, edge, support))
        freed = edges_freed(graph, [edge], 2 * _EDGES_PER_NODE * size) if gone else 0
        most = min(self._growth * (freed or 1) + _FREE_GROWTH, freed + self._budget.room)
        self._effort -= freed // 8
        if not gone or 2 * (size - 2) > most:  # All but the lowest inner node take two edges or more.
            return
        result = written_out(evaluation.manager, [function])
        self._effort -= result.size
        if result.size <= most:
            move = Move("eliminate-run", edge, variables=tuple(gone), result=result)
            if len(gone) == 1 and (edge, gone[0]) in graph.binders:
                rule = "eliminate-forall" if graph.is_universal(gone[0]) else "eliminate-exists"
                single = Move(rule, edge, gone[0], result=result)
                move = move if examine(graph, single, STAGE).failed else single
            yield from self._take(move, [edge])

    def _rewrite(self, evaluation: Evaluation, literal: Literal, gate: GateId, size: int) -> Iterator[Step]:
        graph = self._graph
        enough = _EDGES_PER_NODE * (size - 1) + 1  # More than a multiplexer for each inner node would take.
        edges = graph.parents(gate)
        if edges_freed(graph, edges, enough) >= enough and not graph.below(edges[0]).bound:
            value = evaluation.value(literal)
            if not (value.eliminated or value.pending):
                result = written_out(evaluation.manager, [value.function])
                self._effort -= result.size + enough
                yield from self._take(Move("rewrite", edges[0], result=result), edges)

    def _take(self, move: Move, changed: list[EdgeId]) -> Iterator[Step]:
        sources = [self._graph.edges[edge].source for edge in changed]
        if (step := perform(self._graph, move, STAGE)).applied:
            yield step
            for source in sources:
                yield from self._fold(source)

    def _fold(self, lowest: GateId) -> Iterator[Step]:
        graph, stack = self._graph, [lowest]
        while stack:
            gate = stack.pop()
            if gate in graph.gates and gate not in self._top_gates and is_reducible(graph, gate):
                edges = graph.parents(gate)
                stack += [graph.edges[edge].source for edge in edges]
                yield perform(graph, Move("simplify", edges[0]), STAGE)

    def _at_the_root(self, evaluation: Evaluation) -> Iterator[Step]:
        """The run is judged at its start and its end, and the end is preferred."""
        graph, budget = self._graph, self._budget
        run = RootRun(graph, evaluation)
        matrix = self.matrix = run.matrix
        most_edges = len(graph.edges) + budget.room
        found, limit = run.move(most_edges), ""
        # A run that has outgrown both its start and the graph will hardly end small, and only gets slower.
        most_nodes = matrix.size + min(
            self._most_nodes, self._growth * max(matrix.size, 2 * len(graph.edges)) + FREE_EDGES
        )
        for y in matrix.eliminable(graph.frozen):
            *_, second, largest = sorted([0, *(matrix.parts[f].size for f in matrix.parts_with(y))])
            budget.spend(_WORK_PER_ELIMINATION + largest + second)
            fits = matrix.size <= most_nodes and largest * second <= _MOST_PAIRS * self._most_nodes
            eliminated = fits and not budget.exhausted and run.eliminate(y)
            if not eliminated:
                limit = "work budget" if budget.exhausted else "node budget"
                break
        found = run.move(most_edges, sifting=not budget.clock.is_overdue()) or found
        if found is None:
            yield refused(examine(graph, Move("eliminate-root", ROOT), STAGE), "growth budget")
        elif (step := carry_out(graph, examine(graph, found, STAGE))).applied:
            yield step
        if limit:
            yield out_of_work(graph, STAGE, limit)

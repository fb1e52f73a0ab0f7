"""The paper's way up through the graph: gate by gate, each quantifier is cofactored away or pulled back."""

from collections.abc import Iterator

from dqviz.formula.bits import has, including, members
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.notation import in_binding_order
from dqviz.formula.types import EdgeId, GateId, Variable
from dqviz.localization.budget import Budget, out_of_work
from dqviz.localization.rules.elimination_rules import gates_containing, growth_by_eliminating, is_reducible
from dqviz.localization.rules.pull_rules import sibling_copies
from dqviz.localization.rules.table import carry_out, examine, perform, refused
from dqviz.localization.steps import Move, Step
from dqviz.options import Options

STAGE = "eliminate"
_ALL_VARIABLES = ~0
_MOST_SHARE_OF_ROOM = 0.25  # One costly elimination must not use up the room for many cheap ones.
_ALWAYS_AFFORDABLE = 32  # Edges, if there is that much room. A guess.


def eliminate_by_cofactors(graph: QuantifierGraph, options: Options) -> Iterator[Step]:
    return _Eliminator(graph, options).steps()


def pull_back_gate_by_gate(graph: QuantifierGraph) -> Iterator[Step]:
    """For copies that cannot all be merged, and so must be renamed on the way."""
    return _Eliminator(graph, Options(), eliminating=False).steps()


class _Eliminator:
    def __init__(self, graph: QuantifierGraph, options: Options, *, eliminating: bool = True) -> None:
        self._graph, self._options = graph, options
        self._budget = Budget(graph, options, options.elimination_growth)
        self._too_costly = 0  # Higher up these would only cost more.
        self._stopped = not eliminating

    def steps(self) -> Iterator[Step]:
        return self._budget.clock.stopped_between(self.eliminate())

    def eliminate(self) -> Iterator[Step]:
        graph = self._graph
        # Rewriting copies gates, and a copy may hold quantifiers that this pass has not listed.
        while True:
            for gate in graph.bottom_up():
                if gate in graph.gates:
                    yield from self._process(gate)
            if graph.is_prenex():
                break
        yield from self._eliminate_on(ROOT)

    def _process(self, gate: GateId) -> Iterator[Step]:
        graph = self._graph
        yield from self._fold(gate)
        for child in graph.gates[gate].children if gate in graph.gates else ():
            if graph.edges[child].bound:
                yield from self._eliminate_on(child)
        yield from self._fold(gate)
        if gate in graph.gates:
            yield from self._pull_back(gate)
            yield from self._fold(gate)

    def _fold(self, gate: GateId) -> Iterator[Step]:
        if gate in self._graph.gates and is_reducible(self._graph, gate):
            yield perform(self._graph, Move("simplify", min(self._graph.incoming[gate])), STAGE)

    def _eliminate_on(self, edge: EdgeId) -> Iterator[Step]:
        """One elimination can allow another, so variables are tried until a round has none."""
        graph = self._graph
        refusals: dict[int, Step] = {}
        progress = True
        while progress and not self._stopped:
            progress = False
            for variable in reversed(in_binding_order(graph, graph.edges[edge].bound)):
                if self._budget.exhausted:
                    self._stopped = True
                    yield out_of_work(graph, STAGE)
                    return
                step = self._budget.charge(self._try(edge, variable))
                if step.applied:
                    progress = True
                    refusals.clear()
                    yield step
                else:
                    refusals[variable] = step
        yield from refusals.values()

    def _try(self, edge: EdgeId, variable: Variable) -> Step:
        graph, options = self._graph, self._options
        universal = graph.is_universal(variable)
        kind = "forall" if universal else "exists"
        support = graph.below(edge).support
        if not has(support, variable):
            return perform(graph, Move(f"drop-{kind}", edge, variable), STAGE)
        step = examine(graph, Move(f"eliminate-{kind}", edge, variable), STAGE)
        self._budget.spend(0 if universal else (support & ~graph.universals).bit_count())
        if step.failed:
            return step
        if not (options.eliminate_forall if universal else options.eliminate_exists):
            return refused(step, "switched off")
        if options.budgets and (has(self._too_costly, variable) or not self._is_affordable(step.move)):
            if len(graph.binding_edges[variable]) == 1:
                self._too_costly = including(self._too_costly, variable)
            return refused(step, "growth budget")
        return carry_out(graph, step)

    def _is_affordable(self, move: Move) -> bool:
        cone = gates_containing(self._graph, move.edge, move.variable)
        self._budget.spend(4 * sum(len(self._graph.gates[gate].children) for gate in cone))
        room = max(self._budget.room, 0)
        allowed = max(room * _MOST_SHARE_OF_ROOM, min(room, _ALWAYS_AFFORDABLE))
        return growth_by_eliminating(self._graph, move, cone) <= allowed

    def _pull_back(self, gate: GateId) -> Iterator[Step]:
        graph = self._graph
        # Universals first: an existential cannot rise above a universal that it depends on.
        quantified = [child for child in graph.gates[gate].children if graph.edges[child].bound]
        for kind in (graph.universals, _ALL_VARIABLES):
            for child in quantified:
                for variable in members(graph.edges[child].bound & kind):
                    yield from self._pull_one(child, variable)

    def _pull_one(self, edge: EdgeId, variable: Variable) -> Iterator[Step]:
        graph = self._graph
        rule = "merge" if len(sibling_copies(graph, edge, variable)) > 1 else "pull-back"
        step = perform(graph, Move(rule, edge, variable), STAGE)
        yield step
        if not step.applied:  # Copies that may not be merged are different variables.
            yield perform(graph, Move("rename", edge, variable), STAGE)
            yield perform(graph, Move("pull-back", edge, graph.counters["variable"]), STAGE)

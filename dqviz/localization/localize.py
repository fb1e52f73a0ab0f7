"""Localize and PushVariables (the paper's algorithms 2 to 4), as generators of steps."""

from collections import Counter
from collections.abc import Iterator

from dqviz.formula.bits import has, including, members, only, union, without
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Variable, VariableSet
from dqviz.localization.budget import FREE_EDGES, Budget, out_of_work
from dqviz.localization.rules.circuit_rules import with_substitution
from dqviz.localization.rules.occurrence import children_needing, children_with
from dqviz.localization.rules.push_rules import edges_lacking
from dqviz.localization.rules.table import carry_out, examine, perform, refused
from dqviz.localization.steps import Move, Step
from dqviz.options import Options

STAGE = "localize"


def localize(graph: QuantifierGraph, options: Options) -> Iterator[Step]:
    """Push quantifiers as deep as they go. The graph is in the state after each step as it is yielded."""
    if options.preprocess and options.universal_definitions and graph.is_prenex() and len(graph.edges) > FREE_EDGES:
        yield from _substitute(graph, options)
    if options.localization:
        yield from _Localizer(graph, options).steps()


def _substitute(graph: QuantifierGraph, options: Options) -> Iterator[Step]:
    """Two circuits under comparison get the same inputs, and can then share their gates."""
    move = with_substitution(graph, Move("substitute", ROOT), options)
    if move.result:
        yield perform(graph, move, STAGE)
        if graph.can_summarize():
            step = perform(graph, Move("merge-gates", ROOT), STAGE, options)
            if step.applied:
                yield step


class _Localizer:
    def __init__(self, graph: QuantifierGraph, options: Options) -> None:
        self._graph, self._options = graph, options
        self._budget = Budget(graph, options, options.separation_growth)
        order = options.order
        if order == "auto":
            order = "fewest" if len(graph.edges) <= FREE_EDGES else "file"
        self._sign = {"fewest": 1, "most": -1, "file": 0}[order]  # Of the number of children, in the sort key.

    def steps(self) -> Iterator[Step]:
        return self._budget.clock.stopped_between(self.localize())

    def localize(self) -> Iterator[Step]:
        graph = self._graph
        # A gate is ready once all its parents are done: a topological order that survives splitting.
        ready = [graph.edges[ROOT].gate] if graph.edges[ROOT].gate else []
        arrived: Counter[int] = Counter()
        while ready:
            gate = ready.pop()
            if any(graph.edges[edge].bound for edge in graph.incoming[gate]):
                for step in self._process(gate, ready):
                    if step is not None:
                        yield self._budget.charge(step)
                    if self._budget.exhausted:
                        yield out_of_work(graph, STAGE)
                        return
            for child in reversed(graph.gates[gate].children):
                if below := graph.edges[child].gate:
                    arrived[below] += 1
                    if arrived[below] == len(graph.incoming[below]):
                        ready.append(below)

    def _process(self, gate: GateId, ready: list[int]) -> Iterator[Step | None]:
        """Yields None where the budget should be looked at without a step."""
        yield None
        tried = 0
        while True:
            common = self.collect_common_variables(gate) & ~tried
            tried |= common
            yield from self.push_variables(gate, common)
            move = self._most_frequent_leftover(gate, tried)
            if move is None:
                return
            lacking = edges_lacking(self._graph, move.edge, move.variable)
            step = self._try_to_separate(gate, move)
            if step.applied:
                ready.append(self._graph.edges[lacking[0]].gate)
            else:
                tried = including(tried, move.variable)
            yield step

    def collect_common_variables(self, gate: GateId) -> VariableSet:
        first, *others = self._graph.parents(gate)
        common = self._graph.edges[first].bound
        for edge in others:
            common &= self._graph.edges[edge].bound
        for y in members(common & ~self._graph.universals) if others else ():
            if edges_lacking(self._graph, first, y):
                common = without(common, y)
        return common

    def _most_frequent_leftover(self, gate: GateId, tried: VariableSet) -> Move | None:
        graph = self._graph
        edges = graph.parents(gate)
        counts = Counter(v for edge in edges for v in members(graph.edges[edge].bound & ~tried))
        self._budget.spend(len(edges) + counts.total() // 4)
        if not counts:
            return None
        variable = min(counts, key=lambda v: (-counts[v], graph.is_universal(v), v))
        return Move("separate", next(edge for edge in edges if (edge, variable) in graph.binders), variable)

    def _try_to_separate(self, gate: GateId, move: Move) -> Step:
        graph = self._graph
        step = examine(graph, move, STAGE)
        if not self._options.separate:
            return refused(step, "switched off")
        if self._options.budgets and not self._could_cross(gate, move.variable):
            return refused(step, "worthwhile")
        if len(graph.gates[gate].children) > self._budget.room:
            return refused(step, "growth budget")
        return carry_out(graph, step)

    def _could_cross(self, gate: GateId, variable: Variable) -> bool:
        record = self._graph.gates[gate]
        distributes = record.is_and == self._graph.is_universal(variable)
        return distributes or len(children_with(self._graph, gate, variable)) < len(record.children)

    def push_variables(self, gate: GateId, common: VariableSet) -> Iterator[Step]:
        if not common:
            return
        graph = self._graph
        edge = min(graph.incoming[gate])
        unused = common & ~graph.below(edge).support
        for variable in members(unused & ~graph.universals) + members(unused & graph.universals):
            rule = "drop-forall" if graph.is_universal(variable) else "drop-exists"
            yield self._try(rule, gate, variable)
        remaining = common & ~unused
        if graph.gates[gate].is_and:
            yield from self._push_in_best_order(gate, remaining & ~graph.universals)
            for x in members(remaining & graph.universals):
                several = len(children_with(graph, gate, x)) > 1
                yield self._try("distribute-forall" if several else "narrow-forall", gate, x)
            return
        for y in members(remaining & ~graph.universals):
            step = self.is_var_pushable(y, gate)
            if step.applied:
                remaining = without(remaining, y)
            yield step
        yield from self._push_in_best_order(gate, remaining)

    def is_var_pushable(self, y: Variable, gate: GateId) -> Step:
        """Try `y` on a disjunction; the conditions of IsVarPushable are those of the rules."""
        several = len(children_with(self._graph, gate, y)) > 1
        return self._try("distribute-exists" if several else "push-exists", gate, y)

    def _push_in_best_order(self, gate: GateId, remaining: VariableSet) -> Iterator[Step]:
        graph = self._graph
        counts = self._count_children(graph.gates[gate].children, remaining)
        while counts:
            variable = self.find_best_variable(gate, counts)
            del counts[variable]
            remaining = without(remaining, variable)
            last_edge = graph.counters["edge"]
            step = self._try("push-forall" if graph.is_universal(variable) else "push-exists", gate, variable)
            if step.applied and graph.counters["edge"] > last_edge:  # A split: one child replaces several.
                group = graph.gates[gate].children[-1]
                counts.subtract(self._count_children(graph.gates[graph.edges[group].gate].children, remaining))
                counts.update(self._count_children((group,), remaining))
            elif step.applied and not graph.is_universal(variable):
                # The child now needs the dependencies of `variable`, and counts for them.
                universals = remaining & graph.universals
                for x, count in self._count_children(graph.gates[gate].children, universals).items():
                    counts[x] = count
            yield step

    def _count_children(self, children: tuple[EdgeId, ...], variables: VariableSet) -> Counter[int]:
        """|C_v| for each of `variables`, over `children`."""
        counts: Counter[int] = Counter()
        for child in children if variables else ():
            support, needed, _ = self._graph.through(child)
            counts.update(members((support | needed) & variables))
        self._budget.spend(counts.total() // 4)
        return counts

    def find_best_variable(self, gate: GateId, counts: Counter[int]) -> Variable:
        """FindBestVariableConj and FindBestVariableDisj: the first eligible variable in the chosen order."""
        graph = self._graph
        blocked = 0 if graph.gates[gate].is_and else union(map(graph.needed_on, graph.incoming[gate]))
        self._budget.spend(len(counts) // 4)
        return min(counts, key=lambda v: (has(blocked, v), self._sign * counts[v], v))

    def _would_lose(self, gate: GateId, x: Variable, *, dropping: bool) -> bool:
        graph = self._graph
        needed = union(map(graph.needed_on, graph.incoming[gate])) if dropping else 0
        return bool(has(needed, x) or children_needing(graph, gate, x))

    def _try(self, rule: str, gate: GateId, variable: Variable) -> Step:
        graph, options = self._graph, self._options
        step = examine(graph, Move(rule, min(graph.incoming[gate]), variable), STAGE)
        allowed = {"distribute-exists": options.distribute_exists, "distribute-forall": options.distribute_forall}
        if rule.startswith("push") and not options.split:
            allowed[rule] = self._count_children(graph.gates[gate].children, only(variable))[variable] < 2
        if options.keep_qbf and graph.is_universal(variable) and not step.failed and rule != "push-forall":
            # Only some of its dependents would lose it.
            allowed[rule] = allowed.get(rule, True) and not self._would_lose(
                gate, variable, dropping=rule == "drop-forall"
            )
        if not step.failed and not allowed.get(rule, True):
            return refused(step, "switched off")
        return carry_out(graph, step)

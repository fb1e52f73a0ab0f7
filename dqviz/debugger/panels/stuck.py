"""The table of all quantifiers that no rule moves further down."""

from collections import Counter
from typing import NamedTuple

from dqviz.debugger.panels import html
from dqviz.debugger.session.frame import Row, StuckOrder
from dqviz.drawing import links
from dqviz.drawing.gates.cones import gate_count
from dqviz.formula import notation
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.notation import counted
from dqviz.formula.types import EdgeId, Variable
from dqviz.localization.diagnosis import fitting_pushes, obstacle
from dqviz.localization.wording import CONDITIONS

# Work is counted in gates looked at. The values are guesses, meant to keep the table quick to make.
_MOST_WORK = 3_000_000
_WORK_PER_QUANTIFIER = 50
_WORK_PER_CHILD = 4


class _Stuck(NamedTuple):
    edge: EdgeId
    variable: Variable
    reason: str  # The name of a condition.
    gates: int
    variables: int


def _in_words(reason: str) -> str:
    return CONDITIONS[reason].violated.format(v="it")


class StuckTable:
    def __init__(self, graph: QuantifierGraph, *, rules_apply: bool) -> None:
        self._graph, self._rules_apply = graph, rules_apply
        self._all: list[_Stuck] = []
        self._listed: list[_Stuck] = []
        self._examined = work = 0
        sizes: dict[EdgeId, int] = {}
        # Existentials first, since they matter most if the work runs out.
        quantifiers = sorted((graph.is_universal(variable), edge, variable) for edge, variable in graph.binders)
        for _, edge, variable in quantifiers:
            if work > _MOST_WORK or not (rules_apply and graph.can_summarize()):
                break
            if edge not in sizes:
                sizes[edge] = gate_count(graph, [edge])
                work += sizes[edge]
            gate = graph.gates.get(graph.edges[edge].gate)
            work += _WORK_PER_QUANTIFIER + _WORK_PER_CHILD * len(gate.children if gate else ())
            self._examined += 1
            obstacles = [obstacle(step) for step in fitting_pushes(graph, edge, variable)]
            if obstacles[0] and all(obstacles):
                support, _, bound = graph.below(edge)
                self._all.append(_Stuck(edge, variable, obstacles[0].name, sizes[edge], (support | bound).bit_count()))

    def __len__(self) -> int:
        return len(self._listed)

    def arrange(self, order: StuckOrder) -> None:
        def key(stuck: _Stuck) -> tuple[object, ...]:
            graph, name = self._graph, self._graph.names[stuck.variable]
            quantifier = (graph.is_universal(stuck.variable), len(name), name)
            place = graph.edges[stuck.edge].gate
            columns = (quantifier, place, stuck.gates, stuck.variables, _in_words(stuck.reason))
            return columns[order.column], quantifier

        chosen = (stuck for stuck in self._all if order.reason in ("", stuck.reason))
        self._listed = sorted(chosen, key=key, reverse=order.descending)

    def row_of(self, edge: EdgeId | None, variable: Variable) -> tuple[int, ...]:
        return tuple(row for row, stuck in enumerate(self._listed) if (stuck.edge, stuck.variable) == (edge, variable))

    def rows(self, start: int, count: int) -> list[Row]:
        return list(map(self._row, self._listed[start : start + count]))

    def _row(self, stuck: _Stuck) -> Row:
        graph, edge, variable = self._graph, stuck.edge, stuck.variable
        quantifier = notation.quantifier(graph, variable, graph.binders[edge, variable], most=-1)
        cells = (quantifier, html.target_of(graph, edge), f"{stuck.gates:,}", f"{stuck.variables:,}")
        return Row((*cells, _in_words(stuck.reason)), links.ToQuantifier(edge, variable))

    def summary(self, order: StuckOrder) -> str:
        """HTML, with the count for each reason."""
        if not self._rules_apply:
            return html.paragraph("Quantifiers move from the stage Macrogates on.", "muted")
        total = len(self._graph.binders)
        headline = f"{len(self._all):,} of {counted(total, 'quantifier')} cannot move"
        parts = [html.paragraph(html.link(links.ListStuck(""), headline) if order.reason else f"<b>{headline}</b>")]
        rows = []
        for reason, count in Counter(stuck.reason for stuck in self._all).most_common():
            words = _in_words(reason)
            cell = f"<b>{words}</b>" if reason == order.reason else html.link(links.ListStuck(reason), words)
            rows.append((f"{count:,}", cell))
        parts.append(html.table(rows))
        if self._examined < total:
            parts.append(
                html.paragraph(f"The formula is so large that only {self._examined:,} were examined.", "muted")
            )
        return "".join(parts)

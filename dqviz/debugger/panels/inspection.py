"""The panel about the selection: a gate, a variable's life, or why a quantifier is stuck."""

from collections.abc import Callable
from dataclasses import replace
from html import escape
from typing import NamedTuple

from dqviz.debugger.panels import html
from dqviz.debugger.session.frame import Offer, Selection
from dqviz.drawing import links
from dqviz.drawing.gates.picture import Highlights
from dqviz.drawing.illustrator import blame
from dqviz.formula import notation
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.names import label_of
from dqviz.formula.types import EdgeId, Variable
from dqviz.localization.diagnosis import diagnose, obstacle
from dqviz.localization.rules.table import RULES, can_force, examine, rules_for
from dqviz.localization.steps import Move, Step
from dqviz.localization.wording import CONDITIONS, describe
from dqviz.preprocess.fates import Fate

# Guesses at what keeps the panel short, and quick to make.
_MOST_QUANTIFIERS = 400  # Listed for one edge.
_MOST_DIAGNOSED = 6  # With more on an edge, the list does not say why each stays.
_MOST_NEIGHBOURS = 8  # Other quantifiers on the edge of the selected one.
_MOST_IN_TITLE = 4  # Dependencies. More get a paragraph of their own.
_MOST_LIFE_STEPS = 60
_MOST_SPLITTABLE = 500  # Children offered for a split.

_AT_THE_ROOT = ("eliminate-root", "return")
_NOTHING_SELECTED = (
    "Click a gate, a variable or a quantifier. A quantifier tells why it is stuck and which rules apply."
)


class Inspection(NamedTuple):
    text: str
    offers: list[Offer]
    splittable: list[tuple[int, str]]
    highlights: Highlights


class Inspector:
    def __init__(
        self, graph: QuantifierGraph, steps: list[Step] | None, position: int, fates_of: Callable[[str], list[Fate]]
    ) -> None:
        """`steps` is None in the stages before localization, where no rule can be applied."""
        self._graph, self._steps, self._position = graph, steps or [], position
        self._fates_of = fates_of
        self._editable = steps is not None and graph.can_summarize()

    def inspect(self, selection: Selection) -> Inspection:
        edge, variable = selection
        graph = self._graph
        if edge is None:
            text = self._variable(variable) if variable else html.paragraph(_NOTHING_SELECTED, "muted")
            return Inspection(text, [], [], Highlights(selected_variable=variable))
        if variable:
            return self._quantifier(edge, variable)
        record = graph.edges[edge]
        if not record.gate:
            text = self._variable(record.variable) + self._quantifiers_on(edge)
            return Inspection(text, [], [], Highlights(selected_variable=record.variable))
        children = graph.gates[record.gate].children[:_MOST_SPLITTABLE] if self._editable else ()
        splittable = (
            [(child, notation.subformula(graph, child, depth=1)) for child in children] if len(children) > 2 else []
        )
        rules = [rule for rule in rules_for(graph, 0) if rule != "split" and (edge == ROOT or rule not in _AT_THE_ROOT)]
        offers = [self._offer(Move(rule, edge)) for rule in rules if self._editable]
        text = self._gate(edge, splittable=bool(splittable))
        if offers:
            text += html.heading("Rules") + _offers(offers)
        return Inspection(text + self._quantifiers_on(edge), offers, splittable, Highlights())

    def _gate(self, edge: EdgeId, *, splittable: bool) -> str:
        graph, gate = self._graph, self._graph.edges[edge].gate
        record, parents = graph.gates[gate], graph.parents(gate)
        children = (html.link(links.ToEdge(child), html.target_of(graph, child)) for child in record.children)
        sources = [graph.edges[parent].source for parent in parents]
        above = (
            html.link(links.ToEdge(min(graph.incoming[source])), f"g{source}") if source else "none"
            for source in sources
        )
        rows = {
            "Children": html.listed(children, len(record.children), most=20),
            "Parents": html.listed(above, len(parents)),
        }
        if graph.can_summarize():
            rows["Support"] = html.variable_set(graph, graph.below(edge).support, most=20)
        if record.origin.name:
            rows["In the file"] = escape(record.origin.name)
        if lines := record.origin.lines:
            rows["Lines"] = _lines(lines)
        commands = [
            html.link(links.FocusOnCone(edge), "Focus on it"),
            html.link(links.ToggleBreakpoint(f"gate {gate}"), "Toggle breakpoint"),
        ]
        if splittable:
            commands.append(html.link(links.SplitSelection(), "Split…"))
        title = f"<h3>Gate g{gate}: {notation.operator(record.is_and)} of {len(record.children):,}</h3>"
        formula = html.paragraph(escape(notation.subformula(graph, edge, depth=2)), "formula")
        return title + formula + html.table(rows) + html.paragraph(" · ".join(commands))

    def _quantifier_link(self, edge: EdgeId, variable: Variable) -> str:
        text = notation.quantifier(self._graph, variable, self._graph.binders[edge, variable], most=3)
        return html.link(links.ToQuantifier(edge, variable), text)

    def _quantifiers_on(self, edge: EdgeId, title: str = "Quantifiers on its edge") -> str:
        variables = notation.in_binding_order(self._graph, self._graph.edges[edge].bound)
        if not variables:
            return ""
        if self._editable and len(variables) <= _MOST_DIAGNOSED:
            rows = {self._quantifier_link(edge, v): escape(self._verdict_on(edge, v)) for v in variables}
            return html.heading(title) + html.table(rows)
        anchors = (self._quantifier_link(edge, variable) for variable in variables)
        return html.heading(title) + html.paragraph(notation.shortened(anchors, len(variables), _MOST_QUANTIFIERS, " "))

    def _verdict_on(self, edge: EdgeId, variable: Variable) -> str:
        diagnosis = diagnose(self._graph, edge, variable, ())
        return "stays: " + self._obstacle(diagnosis.pushes[0]) if diagnosis.stuck else "can move down"

    def _obstacle(self, step: Step) -> str:
        failed = obstacle(step)
        if failed is None:
            return ""
        return CONDITIONS[failed.name].violated.format(v=html.name_of(self._graph, step.move.variable) or "it")

    def _offer(self, move: Move) -> Offer:
        step = examine(self._graph, move, "")
        forceable = bool(step.failed) and can_force(step.conditions)
        return Offer(RULES[move.rule].title, move, self._obstacle(step), forceable=forceable)

    def _quantifier(self, edge: EdgeId, variable: Variable) -> Inspection:
        graph = self._graph
        binder = graph.binders[edge, variable]
        place = html.link(links.ToEdge(edge), html.target_of(graph, edge))
        parts = [f"<h3>{escape(notation.quantifier(graph, variable, binder, _MOST_IN_TITLE))} above {place}</h3>"]
        if graph.edges[edge].bound.bit_count() > 1:
            others = [v for v in notation.in_binding_order(graph, graph.edges[edge].bound) if v != variable]
            anchors = notation.shortened(
                (self._quantifier_link(edge, v) for v in others), len(others), _MOST_NEIGHBOURS, " "
            )
            show_all = html.link(links.ToEdge(edge), "(all)") if len(others) > _MOST_NEIGHBOURS else ""
            parts.append(html.paragraph(f"On the same edge: {anchors} {show_all}"))
        copies = sorted(graph.binding_edges[variable].keys() - {edge})
        if copies:
            anchors = html.listed((self._quantifier_link(other, variable) for other in copies), len(copies), most=6)
            parts.append(html.paragraph(f"Its copies: {anchors}"))
        if binder.dependencies.bit_count() > _MOST_IN_TITLE:
            parts.append(html.paragraph(f"Depends on {html.variable_set(graph, binder.dependencies, most=40)}"))
        if not self._editable:
            return Inspection("".join(parts) + self._about(variable), [], [], Highlights(selected_variable=variable))
        diagnosis = diagnose(graph, edge, variable, self._steps[: self._position])
        parts.append(html.heading("Why is this stuck?"))
        if diagnosis.stuck:
            parts += [html.conditions(graph, step, only_failed=True) for step in diagnosis.pushes]
        elif not diagnosis.budget_stop:
            parts.append(html.paragraph("It is not: a rule below moves it."))
        if number := diagnosis.budget_stop:
            text = escape(describe(graph, self._steps[number - 1], notation.pretty))
            parts.append(html.paragraph(f"{html.link(links.ToStep(number), f'Step {number:,}')}: {text}."))
        offers = [self._offer(Move(rule, edge, variable)) for rule in rules_for(graph, variable)]
        parts += [html.heading("Rules"), _offers(offers), self._about(variable)]
        highlights = replace(blame(diagnosis.pushes[:1] if diagnosis.stuck else []), selected_variable=variable)
        return Inspection("".join(parts), offers, [], highlights)

    def _variable(self, variable: Variable) -> str:
        graph = self._graph
        edges = sorted(graph.binding_edges.get(variable, ()))
        if graph.is_universal(variable):
            kind = "Universal"
        elif edges:
            kind = "Existential"
        else:
            kind = "Variable"
        binders = (
            f"{self._quantifier_link(edge, variable)} above {escape(html.target_of(graph, edge))}" for edge in edges
        )
        rows = {"Bound": html.listed(binders, len(edges)) or "nowhere: it is free or eliminated"}
        if edges and not graph.is_universal(variable):
            rows["Depends on"] = html.variable_set(graph, graph.dependencies(variable), _MOST_QUANTIFIERS)
        return f"<h3>{kind} {escape(html.name_of(graph, variable))}</h3>" + html.table(rows) + self._about(variable)

    def _about(self, variable: Variable) -> str:
        commands = [
            html.link(links.FocusOnOccurrences(variable), "Focus on its occurrences"),
            html.link(links.ToggleBreakpoint(f"variable {variable}"), "Toggle breakpoint"),
            html.link(links.RunAction("Flip Value of Selection"), "Flip its value"),
            html.link(links.RunAction("Rename Variable or Box"), "Rename…"),
        ]
        name = self._graph.names[variable]
        in_file = html.paragraph(f"In the file it is {escape(name)}.", "muted") if label_of(name) != name else ""
        return in_file + html.paragraph(" · ".join(commands)) + self._life(variable)

    def _life(self, variable: Variable) -> str:
        fates = [_fate(fate) for fate in self._fates_of(self._graph.names[variable])]
        moves = enumerate((step.move for step in self._steps), 1)
        numbers = [number for number, move in moves if variable == move.variable or variable in move.variables]
        if not (fates or numbers):
            return ""
        # The steps shown lie around the current one.
        taken = sum(number <= self._position for number in numbers)
        start = max(0, min(taken - _MOST_LIFE_STEPS // 2, len(numbers) - _MOST_LIFE_STEPS))
        rows = {}
        for number in numbers[start : start + _MOST_LIFE_STEPS]:
            description = describe(self._graph, self._steps[number - 1], notation.pretty)
            rows[html.link(links.ToStep(number), f"{number:,}")] = escape(description)
        text = html.heading("Its life") + "".join(fates) + html.table(rows)
        if len(numbers) > 1:
            text += html.paragraph(html.link(links.ListStepsOf(variable), f"All {len(numbers):,} in the step list"))
        return text


def _fate(fate: Fate) -> str:
    text, lines = fate
    if not lines:
        return html.paragraph(f"{escape(text)}.")
    noun = "lines" if len(lines) > 1 else "line"
    return html.paragraph(f"{escape(text)} ({noun} {_lines(lines)}).")


def _lines(lines: tuple[int, ...]) -> str:
    return html.listed((html.link(links.ToLine(line), str(line)) for line in lines), len(lines))


def _offers(offers: list[Offer]) -> str:
    rows = []
    for offer in sorted(offers, key=lambda offer: (bool(offer.obstacle), not offer.forceable)):
        if offer.obstacle:
            force = (
                " " + html.link(links.ApplyRule(offer.move.rule, forced=True), "Apply anyway")
                if offer.forceable
                else ""
            )
            reason = f'<span class="muted">{escape(offer.obstacle)}.</span>'
            cells = f'<td class="bad" width="16">✗</td><td>{escape(offer.title)}: {reason}{force}</td>'
        else:
            cells = (
                f'<td class="good" width="16">✓</td><td>{html.link(links.ApplyRule(offer.move.rule), offer.title)}</td>'
            )
        rows.append(f"<tr>{cells}</tr>")
    return f'<table cellspacing="2">{"".join(rows)}</table>'

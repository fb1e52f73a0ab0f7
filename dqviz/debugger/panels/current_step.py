"""The panel that describes the current step, or the current stage."""

from html import escape

from dqviz.debugger.panels import html
from dqviz.debugger.panels.count_words import worded_counts
from dqviz.drawing import links
from dqviz.formula.graph import ROOT
from dqviz.formula.notation import pretty, subformula
from dqviz.localization.rules.table import EQUIVALENT, RULES
from dqviz.localization.wording import describe
from dqviz.pipeline.document import EARLY_STAGES, Document
from dqviz.pipeline.statistics import STAGES

_STAGE_TEXTS = {
    "input": "The formula as the file has it.",
    "preprocess": "The clauses after simplification. The clauses of gates are kept.",
    "gates": "The circuit that the clauses encode. A variable that a gate defines is no longer quantified.",
    "nnf": "Negation normal form: negations stand only at terminals, so a quantifier never passes one.",
    "macrogates": "Neighbouring gates of one kind that nothing else uses form a macrogate, a tinted region. "
    "Its children can be regrouped freely, which lets quantifiers move.",
    "localize": "Each quantifier is as deep as the rules and the budgets allow. Select one to see why it stays there.",
    "eliminate": "Quantifiers were eliminated where possible and the others pulled back: the formula is prenex again.",
}
_MOST_VARIABLES = 40  # Listed for one step. A guess at a few lines.
_STAYS_AS_IT_IS = "This file is not in CNF, so this stage leaves it as it is."
_ABOUT_SOLVING = (
    "Engines race, and the first verdict counts. Each has a tab with what it did and its sizes afterwards.",
    "The elimination engine takes the steps of Localize and Eliminate, and lists only what follows them.",
    "F7 solves the input again. Shift+F7 goes on from the state at which you stand, manual steps included.",
)
SOLVE_STAGE_HTML = "<h3>Solve</h3>" + "".join(map(html.paragraph, _ABOUT_SOLVING))


def current_step_html(document: Document, stage: str, *, stepping: bool) -> str:
    """At the end of a stage that was not reached by stepping, the stage is described instead of its last step."""
    trace = document.trace
    if stage in EARLY_STAGES or not trace.position or (not stepping and trace.finished.get(stage) == trace.position):
        return _stage_html(document, stage)
    graph, step, position = trace.graph, trace.steps[trace.position - 1], trace.position
    after = subformula(graph, step.focus) if step.focus in graph.edges else ""
    with trace.visiting(position - 1):
        before, conditions = subformula(graph, step.focus), html.conditions(graph, step)
    rule = RULES.get(step.move.rule)
    title = f"Step {position:,}: {rule.title if rule else 'Stop'}"
    if step.unsound:
        title += " (forced)"
    elif step.move.manual:
        title += " (by hand)"
    elif not step.applied:
        title += " (refused)"
    parts = [f"<h3>{escape(title)}</h3>", html.paragraph(escape(describe(graph, step, pretty)) + ".")]
    if rule:
        parts.append(html.paragraph(escape(rule.notation), "formula"))
    if step.unsound:
        parts.append(html.paragraph("A side condition fails, so this step may change the truth value.", "bad"))
    elif rule:
        strength = "The result is equivalent." if rule.strength == EQUIVALENT else "The result is only equisatisfiable."
        parts.append(html.paragraph(strength if step.applied else "The formula is unchanged.", "muted"))
    edges_before, edges_after = step.sizes
    if step.applied and edges_before != edges_after:
        parts.append(html.paragraph(f"The graph goes from <b>{edges_before:,}</b> edges to <b>{edges_after:,}</b>."))
    if step.move.variables:
        parts.append(html.paragraph(f"Its variables: {html.variable_set(graph, step.variables, _MOST_VARIABLES)}"))
    if step.conditions:
        parts += [html.heading("Side conditions"), conditions]
    parts += [html.heading("Before" if step.applied else "Subformula"), html.paragraph(escape(before), "formula")]
    if step.applied:
        parts += [html.heading("After"), html.paragraph(escape(after), "formula")]
        parts.append(html.paragraph(html.link(links.CheckStep(), "Check this step") + " by solving before and after."))
    return "".join(parts)


def _stage_html(document: Document, stage: str) -> str:
    statistics, graph = document.statistics.get(stage), document.graph_at(stage)
    parts = [f"<h3>{STAGES[stage]}</h3>", html.paragraph(_STAGE_TEXTS[stage] if statistics else _STAYS_AS_IT_IS)]
    parts.append(html.paragraph(escape(subformula(graph, ROOT, depth=4)), "formula"))
    if statistics and statistics.counts:
        parts.append(html.table([(count, escape(name)) for name, count in worded_counts(statistics.counts).items()]))
    if stage == "macrogates":
        parts.append(
            html.paragraph(
                html.link(links.ToStep(1), "Take the first step") + " (→), or select a quantifier to try rules by hand."
            )
        )
    return "".join(parts)

"""Pieces of the panels' HTML. Whatever comes from a file passes through `escape`."""

from collections.abc import Iterable
from html import escape

from dqviz.drawing import links
from dqviz.formula import notation
from dqviz.formula.bits import members
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import EdgeId, Variable, VariableSet
from dqviz.localization.steps import Condition, Fact, Step
from dqviz.localization.wording import CONDITIONS

MOST_LISTED = 12  # A guess at what fits a line or two.
_GLOSSARY = {
    "C": "C<sub>{v}</sub> is the set of children that contain {v}.",
    "V^∀,occ": "V<sup>∀,occ</sup> of a subformula: the universals that it contains or that its existentials depend on. "
    "Those that {v} can see do not count.",
}


def link(target: links.Link, text: str) -> str:
    return f'<a href="{links.href(target)}">{escape(text)}</a>'


def paragraph(content: str, style: str = "") -> str:
    return f'<p class="{style}">{content}</p>'


def heading(text: str) -> str:
    return f"<h4>{escape(text)}</h4>"


def table(rows: dict[str, str] | list[tuple[str, str]]) -> str:
    pairs = rows.items() if isinstance(rows, dict) else rows
    cells = "".join(f'<tr><td class="label">{label}&nbsp;</td><td>{value}</td></tr>' for label, value in pairs)
    return f'<table cellspacing="2">{cells}</table>'


def listed(items: Iterable[str], count: int, most: int = MOST_LISTED) -> str:
    return notation.shortened(items, count, most)


def name_of(graph: QuantifierGraph, variable: Variable) -> str:
    return notation.pretty(graph.names[variable])


def variable_set(graph: QuantifierGraph, mask: VariableSet, most: int = MOST_LISTED) -> str:
    anchors = (link(links.ToVariable(v), name_of(graph, v)) for v in members(mask))
    return "{" + listed(anchors, mask.bit_count(), most) + "}" if mask else "∅"


def target_of(graph: QuantifierGraph, edge: EdgeId) -> str:
    """What an edge leads to, as text."""
    if edge not in graph.edges:
        return "a removed gate"
    _, gate, variable, negated, _ = graph.edges[edge]
    target = f"g{gate}" if gate else name_of(graph, variable)
    return f"¬{target}" if negated else target


def _fact(graph: QuantifierGraph, fact: Fact, variable: str) -> str:
    label = escape(fact.label).replace("V^∀,occ", "V<sup>∀,occ</sup>")
    if label in ("C", "D"):
        label += f"<sub>{escape(variable)}</sub>"
    if fact.variables is not None:
        if fact.edges:
            owner = escape(target_of(graph, fact.edges[0]))
            label += f" {owner}" if label.endswith("by") else f" of {owner}"
        return f"{label} = {variable_set(graph, fact.variables)}"
    if fact.label.endswith("from"):
        names = (f"g{graph.edges[edge].source}" for edge in fact.edges)
    else:
        names = (escape(target_of(graph, edge)) for edge in fact.edges)
    return f"{label} = {{{listed(names, len(fact.edges))}}}"


def _condition(graph: QuantifierGraph, condition: Condition, variable: str) -> str:
    wording = CONDITIONS[condition.name]
    style, sign, text = ("good", "✓", wording.required) if condition.holds else ("bad", "✗", wording.violated)
    # An empty set of culprits says no more than the tick does.
    facts = [fact for fact in condition.facts if fact.variables or fact.edges or not fact.to_blame]
    details = "".join(f'<br><span class="muted">{_fact(graph, fact, variable)}</span>' for fact in facts)
    return f'<tr><td class="{style}" width="16">{sign}</td><td>{escape(text.format(v=variable))}{details}</td></tr>'


def conditions(graph: QuantifierGraph, step: Step, *, only_failed: bool = False) -> str:
    """`graph` is in the state before `step`."""
    variable = name_of(graph, step.move.variable)
    shown = [condition for condition in step.conditions if not (only_failed and condition.holds)]
    rows = "".join(_condition(graph, condition, variable) for condition in shown)
    labels = {fact.label.split()[0] for condition in shown for fact in condition.facts}
    glossary = " ".join(text.format(v=escape(variable)) for label, text in _GLOSSARY.items() if label in labels)
    footnote = paragraph(glossary, "muted") if glossary else ""
    return f'<table cellspacing="2">{rows}</table>{footnote}'

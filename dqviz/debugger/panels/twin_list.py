"""The twins of a formula in words: existentials that are one function, used at different arguments."""

from dqviz.debugger.panels import html
from dqviz.drawing import links
from dqviz.engines.twins import twins_as_written
from dqviz.formula.convert import Formula, names_in
from dqviz.formula.notation import counted, pretty
from dqviz.formula.types import Literal

# Guesses at what fits the panel.
_MOST_TWINS = 20
_MOST_ARGUMENTS = 3


def describe_twins(formula: Formula) -> str:
    """HTML; nothing if there are none."""
    names = names_in(formula)

    def named(literal: Literal) -> str:
        name = names[abs(literal)]
        link = html.link(links.ToName(name), pretty(name))
        return f"¬{link}" if literal < 0 else link

    twins, parts = twins_as_written(formula), []
    for twin in twins[:_MOST_TWINS]:
        moved = [f"{named(new)} for {named(old)}" for old, new in twin.arguments.items() if old != new]
        arguments = f", with {html.listed(moved, len(moved), _MOST_ARGUMENTS)}" if moved else ""
        parts.append(html.paragraph(f"{named(twin.copy)} is {named(twin.original)}{arguments}"))
    if len(twins) > _MOST_TWINS:
        parts.append(html.paragraph(f"and {len(twins) - _MOST_TWINS:,} more", "muted"))
    return html.heading(f"{counted(len(twins), 'twin')}: one function, used twice") + "".join(parts) if twins else ""

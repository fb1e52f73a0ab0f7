"""Whether localization helped, and what stood in its way, for the Effect panel."""

import re
from dataclasses import dataclass
from html import escape

from dqviz.comparison.blockers import MOST_SHOWN
from dqviz.comparison.outcome import Effect, Outcome
from dqviz.comparison.survey import Survey
from dqviz.debugger.panels import html
from dqviz.drawing import links

_STYLES = {Effect.HELPED: "good", Effect.HARMED: "bad"}


@dataclass(frozen=True)
class ShowBlocker(links.Link):
    index: int


@dataclass(frozen=True)
class CompareAgain(links.Link):
    blocker: int | None = None  # With the budget that lifts this one, or else with more time.


def invitation_html() -> str:
    text = "dqviz can eliminate this formula's quantifiers with localization and without it, and say what held it back."
    start = html.link(links.RunAction("Did Localization Help?"), "Run both")
    return "<h3>Did localization help?</h3>" + html.paragraph(escape(text)) + html.paragraph(start)


def running_html(seconds: float) -> str:
    text = f"Eliminating with localization and without it, for up to {seconds:,g} s each. Esc stops."
    return "<h3>Comparing…</h3>" + html.paragraph(text, "muted")


def outcome_html(outcome: Outcome) -> str:
    headline = f'<h3 class="{_STYLES.get(outcome.effect, "")}">{escape(outcome.headline)}</h3>'
    text = escape(" ".join(outcome.details))
    if outcome.retry:
        text += " " + html.link(CompareAgain(), f"Run again for {outcome.retry['timeout']:,g} s")
    return headline + html.paragraph(text)


def _with_bold_count(text: str) -> str:
    return re.sub(r"^[\d,]+ \w+", r"<b>\g<0></b>", escape(text))


def blockers_html(survey: Survey) -> str:
    parts = [html.heading("What stood in the way")]
    for index, blocker in enumerate(survey.blockers[:MOST_SHOWN]):
        actions = [html.link(ShowBlocker(index), "Show the place")]
        if blocker.retry:
            is_switch = all(isinstance(value, bool) for value in blocker.retry.values())
            actions.append(html.link(CompareAgain(index), "Run again with it" if is_switch else "Run again with more"))
        advice = f'<span class="muted">{escape(blocker.advice)}</span> ' if blocker.advice else ""
        parts.append(html.paragraph(f"{_with_bold_count(blocker.text)} {advice}{' · '.join(actions)}"))
    if survey.remark:
        parts.append(html.paragraph(escape(survey.remark), "muted"))
    return "".join(parts)

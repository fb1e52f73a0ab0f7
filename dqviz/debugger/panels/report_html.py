"""Why a formula is true or false, for the Result panel. The words are the report's, and only the actions are ours."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby, pairwise, takewhile

from dqviz.debugger.panels import html
from dqviz.debugger.storage.renamed import Renamed
from dqviz.drawing import links
from dqviz.explanations.findings import Findings
from dqviz.explanations.report import Block, Diff, Mention, Paragraph, Table, Text
from dqviz.explanations.wording import report

_SHORT_DIFF = 16  # Lines. One that fits beside the answer is shown with it.
_LONGEST_LINE = 100  # Characters of a diff: two lines of the panel.
_DIFF_STYLES = {"+": "added", "-": "removed", "@": "muted"}


@dataclass(frozen=True)
class ToggleRest(links.Link):
    """Show or hide what the short answer leaves out."""


def actions(*pairs: tuple[str, str]) -> str:
    """Each a text, and the action of the window that it stands for."""
    return html.paragraph(" · ".join(html.link(links.RunAction(name), text) for text, name in pairs)) if pairs else ""


def report_html(findings: Findings, renamed: Renamed, offers: str, *, searching: bool, with_rest: bool) -> str:
    """`offers` follow the verdict's own words."""
    answer, rest = report(findings, searching=searching)
    short_diffs = [block for block in rest if isinstance(block, Diff) and block.text.count("\n") <= _SHORT_DIFF]
    rest = tuple(block for block in rest if block not in short_diffs)
    writer = _Writer(findings, renamed)
    opening = list(takewhile(lambda block: block.topic == "verdict", answer))
    text = writer.blocks(opening) + offers + writer.blocks(_with_diffs(answer[len(opening) :], short_diffs))
    if rest:
        text += html.paragraph(html.link(ToggleRest(), "▾ Details" if with_rest else "▸ Details"))
    return text + writer.blocks(rest) if with_rest else text


def _with_diffs(answer: Sequence[Block], diffs: Sequence[Block]) -> list[Block]:
    after = max((place for place, block in enumerate(answer, 1) if block.topic == "mend"), default=len(answer))
    return [*answer[:after], *diffs, *answer[after:]]


class _Writer:
    def __init__(self, findings: Findings, renamed: Renamed) -> None:
        self._findings, self._renamed = findings, renamed

    def blocks(self, blocks: Sequence[Block]) -> str:
        """A topic's actions follow its last block."""
        topics = [(topic, "".join(map(self._block, run))) for topic, run in groupby(blocks, lambda block: block.topic)]
        last = {topic: place for place, (topic, _) in enumerate(topics)}
        return "".join(
            text + self._actions(topic) if last[topic] == place else text for place, (topic, text) in enumerate(topics)
        )

    def _actions(self, topic: str) -> str:
        found = self._findings
        if topic == "mend" and found.mend and found.mend.text:
            return actions(
                ("Drop them, and solve again" if found.verdict else "Apply, and solve again", "Apply the Mend")
            )
        if topic == "core" and found.core and found.core.out_of > 1:
            return actions(("Mark the core", "Mark Core"), ("Open it", "Open Core"), ("Export…", "Export Core"))
        if topic == "functions" and found.functions and found.functions.listed:
            return actions(("Try them in the graph", "Show Values"))
        return ""

    def _block(self, block: Block) -> str:
        match block:
            case Paragraph():
                return html.paragraph(self._text(block.text), "muted" if block.is_note else "")
            case Table():
                return self._table(block)
            case Diff():
                return _diff(block.text)

    def _table(self, table: Table) -> str:
        if not table.headings:
            rows = ["".join(f"<td>{self._text(cell)}</td>" for cell in row) for row in table.rows]
        else:
            rows = [
                "".join(f'<td align="center" class="card label">{self._text(cell)}</td>' for cell in table.headings)
            ]
            rows += [
                "".join(f'<td align="center" class="cell">{self._text(c)}</td>' for c in row) for row in table.rows
            ]
        return f'<table cellspacing="0" cellpadding="3">{"".join(f"<tr>{row}</tr>" for row in rows)}</table>'

    def _text(self, text: Text) -> str:
        return "".join(self._mention(piece) if isinstance(piece, Mention) else escape(piece) for piece in text)

    def _mention(self, mention: Mention) -> str:
        kind, key, words = mention
        match kind:
            case "variable":
                return html.link(links.ToName(key), _unbroken(self._renamed.variables.get(key, words)))
            case "box":
                new = self._renamed.boxes.get(key)
                return html.link(links.ToName(key), _unbroken(words.replace(key, new) if new else words))
            case "row":
                return html.link(links.ShowConflictRow(int(key)), words)
            case "function":
                return html.link(links.OpenFunction(int(key)), words)
            case "line":
                return html.link(links.ToLine(int(key)), words)
        return f"<b>{escape(self._renamed.variables.get(key, words))}</b>"


def _unbroken(name: str) -> str:
    return name.replace(" ", "\N{NO-BREAK SPACE}")


def _around(line: str, column: int) -> str:
    """A line of a diff, cut to what is near `column` if it is long."""
    sign, text = line[:1], line[1:]
    if len(text) <= _LONGEST_LINE:
        return line
    start = max(0, column - _LONGEST_LINE // 2)
    end = start + _LONGEST_LINE
    return sign + ("…" if start else "") + text[start:end] + ("…" if end < len(text) else "")


def _diff(text: str) -> str:
    lines = [line for line in text.splitlines() if not line.startswith(("--- ", "+++ "))]
    shown = [_around(line, 0) for line in lines]
    for place, (old, new) in enumerate(pairwise(lines)):
        if old.startswith("-") and new.startswith("+"):
            pairs = enumerate(zip(old[1:], new[1:], strict=False))
            first_change = next((column for column, (a, b) in pairs if a != b), min(len(old), len(new)))
            shown[place : place + 2] = _around(old, first_change), _around(new, first_change)
    rows = (f'<tr><td class="diff {_DIFF_STYLES.get(line[:1], "")}">{escape(line)}</td></tr>' for line in shown)
    return f'<table width="100%" cellspacing="0" cellpadding="1" class="card">{"".join(rows)}</table>'

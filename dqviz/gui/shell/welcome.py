"""What the window offers when no file is open."""

import os
from html import escape

from PySide6.QtGui import QResizeEvent

from dqviz.debugger.panels.html import link
from dqviz.debugger.storage.examples import Example
from dqviz.drawing import links
from dqviz.drawing.canvas.picture import elided
from dqviz.formula.notation import shortened
from dqviz.gui.widgets.link_browser import LinkBrowser

_WIDTH = 940  # Of the page, which stands in the middle of a wider window.
_HEIGHT = 600
_LONGEST_NAME = 32
_CARDS = ("The running example", "A design that", "An arbiter")  # How their titles begin.


class Welcome(LinkBrowser):
    def __init__(self) -> None:
        super().__init__("Examples and recent files", margin=20)
        self.setObjectName("page")

    def fill(self, examples: list[Example], recent: list[str], last_tabs: list[str]) -> None:
        numbered = list(enumerate(examples))
        cards = [_card(number, each) for number, each in numbered if each.title.startswith(_CARDS)]
        others = [_line(number, each) for number, each in numbered if not each.title.startswith(_CARDS)]
        half = (len(others) + 1) // 2
        self.show_html(
            f"""<h1>dqviz</h1>
            <p class="lead">See how quantifiers move in a dependency quantified Boolean formula,
              and why it is true or false.</p>
            <p class="lead">{_action("Open", "Open a file…")} &nbsp;·&nbsp; {_action("New Formula", "Type a formula")}
              &nbsp;·&nbsp; {_action("Tutorial", "Read the tutorial")}
              &nbsp;·&nbsp; {_action("Experiments", "Run experiments")}</p>
            <table width="100%" cellspacing="0" cellpadding="14" style="margin: 18px 0 10px 0">
              <tr>{'<td width="2%" style="padding: 0"></td>'.join(cards)}</tr></table>
            <table width="100%" cellspacing="0" cellpadding="0"><tr>
              <td width="34%"><h4>Recent files</h4>{_recent(recent, last_tabs)}</td>
              <td width="34%"><h4>More examples</h4>{"".join(others[:half])}</td>
              <td width="32%"><h4>&nbsp;</h4>{"".join(others[half:])}</td>
            </tr></table>"""
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        beside, above = max(0, self.width() - _WIDTH) // 2, max(0, self.height() - _HEIGHT) // 3
        if (beside, above) != (self.viewportMargins().left(), self.viewportMargins().top()):
            self.setViewportMargins(beside, above, beside, 0)
        super().resizeEvent(event)


def _action(name: str, text: str) -> str:
    return link(links.RunAction(name), text)


def _card(number: int, example: Example) -> str:
    title = link(links.OpenExample(number), example.title)
    return f'<td class="card" width="32%"><h3>{title}</h3><p class="muted">{escape(example.hint)}</p></td>'


def _line(number: int, example: Example) -> str:
    target = links.href(links.OpenExample(number))
    return f'<p><a href="{target}" title="{escape(example.hint)}">{escape(example.title)}</a></p>'


def _recent(recent: list[str], last_tabs: list[str]) -> str:
    def name(path: str) -> str:
        return elided(os.path.basename(path), _LONGEST_NAME)

    lines = [link(links.OpenFile(path), name(path)) for path in recent]
    if last_tabs:
        names = shortened(map(name, last_tabs), len(last_tabs), 4)
        lines.insert(0, f"{_action('Reopen Last Tabs', 'Reopen the last tabs')}: {escape(names)}")
    return "".join(f"<p>{line}</p>" for line in lines) or '<p class="muted">None yet. Drop a file here.</p>'

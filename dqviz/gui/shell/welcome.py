"""What the window offers when no file is open."""

import os
from html import escape

from dqviz.debugger.panels.html import link
from dqviz.debugger.storage.examples import Example
from dqviz.drawing import links
from dqviz.drawing.canvas.picture import elided
from dqviz.formula.notation import shortened
from dqviz.gui.widgets.link_browser import LinkBrowser


class Welcome(LinkBrowser):
    def __init__(self) -> None:
        super().__init__("Examples and recent files", margin=28)

    def fill(self, examples: list[Example], recent: list[str], last_tabs: list[str]) -> None:
        rows = "".join(
            f'<tr><td class="label">{link(links.OpenExample(index), example.title)}</td>'
            f'<td class="muted">{escape(example.hint)}</td></tr>'
            for index, example in enumerate(examples)
        )
        files = "".join(f"<p>{link(links.OpenFile(path), elided(os.path.basename(path), 32))}</p>" for path in recent)
        names = shortened((elided(os.path.basename(path), 32) for path in last_tabs), len(last_tabs), 4)
        reopen = f"<p>{link(links.RunAction('Reopen Last Tabs'), 'Reopen the last tabs')}: {escape(names)}</p>"
        self.show_html(
            f"""<h1>dqviz</h1>
            <p class="muted">See how quantifiers move in a dependency quantified Boolean formula,
              and why some cannot.</p>{reopen if last_tabs else ""}
            <table width="100%" cellspacing="0" style="margin-top: 24px"><tr><td width="250">
              <h4>Start</h4>
              <p>{link(links.RunAction("Open"), "Open a file…")} <span class="muted">or drop one here</span></p>
              <p>{link(links.RunAction("New Formula"), "Type a formula")}</p>
              <p>{link(links.RunAction("Experiments"), "Run experiments")}</p>
              <h4>Recent files</h4>{files or '<p class="muted">None yet</p>'}
            </td><td><h4>&nbsp;Examples</h4><table cellpadding="4" cellspacing="0">{rows}</table></td></tr></table>"""
        )

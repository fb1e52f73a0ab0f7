"""What the window offers when no file is open."""

import os
from html import escape

from PySide6.QtCore import QUrl, Signal
from PySide6.QtWidgets import QFrame, QTextBrowser

from dqviz.debugger.examples import Example
from dqviz.debugger.html import link
from dqviz.drawing.picture import elided
from dqviz.gui.widgets.theme import panel_style


class Welcome(QTextBrowser):
    chosen = Signal(str, int)  # "open", "new", "experiments", "example" or "recent", and an index.

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Examples and recent files")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAcceptDrops(False)  # Dropped files go to the window.
        self.document().setDocumentMargin(28)
        self.anchorClicked.connect(self._choose)

    def _choose(self, url: QUrl) -> None:
        self.chosen.emit(url.scheme(), int(url.path()))

    def fill(self, examples: list[Example], recent: list[str]) -> None:
        rows = "".join(
            f'<tr><td class="label">{link(f"example:{index}", example.title)}</td>'
            f'<td class="muted">{escape(example.hint)}</td></tr>'
            for index, example in enumerate(examples)
        )
        files = "".join(
            f"<p>{link(f'recent:{index}', elided(os.path.basename(path), 32))}</p>" for index, path in enumerate(recent)
        )
        self.document().setDefaultStyleSheet(panel_style())
        self.setHtml(
            f"""<h1>dqviz</h1>
            <p class="muted">See how quantifiers move in a dependency quantified Boolean formula,
              and why some cannot.</p>
            <table width="100%" cellspacing="0" style="margin-top: 24px"><tr><td width="250">
              <h4>Start</h4>
              <p>{link("open:0", "Open a file…")} <span class="muted">or drop one here</span></p>
              <p>{link("new:0", "Type a formula")}</p><p>{link("experiments:0", "Run experiments")}</p>
              <h4>Recent files</h4>{files or '<p class="muted">None yet</p>'}
            </td><td><h4>&nbsp;Examples</h4><table cellpadding="4" cellspacing="0">{rows}</table></td></tr></table>"""
        )

"""Whether localization helped: a sentence, a chart of both runs, and what stood in the way."""

from html import escape

from PySide6.QtCore import QUrl
from PySide6.QtGui import QResizeEvent, QTextDocument

from dqviz.comparison.chart import draw_sizes
from dqviz.comparison.outcome import outcome_of
from dqviz.comparison.runs import Comparison
from dqviz.debugger.panels import comparison_html, html
from dqviz.drawing.canvas.picture import Picture
from dqviz.gui.canvas.images import as_image
from dqviz.gui.panels.panel import Panel
from dqviz.gui.widgets.link_browser import LinkBrowser
from dqviz.gui.widgets.theme import colours

_CHART_HEIGHT = 170
_AROUND_THE_CHART = 36  # Margins, and a scroll bar that may come.


class EffectPanel(Panel):
    topics = ("solve",)

    def __init__(self) -> None:
        super().__init__()
        self.browser = LinkBrowser("Whether localization helped")
        self.browser.link_chosen.connect(self.link_chosen)
        self.column.addWidget(self.browser)
        self.chart = Picture()

    def refresh(self) -> None:
        job = self.document.solves.comparison if self.document else None
        if job is None:
            self.browser.show_html(comparison_html.invitation_html())
            return
        if job.comparison:
            text = comparison_html.outcome_html(outcome_of(job.comparison)) + self._chart_html(job.comparison)
        elif job.failure:
            text = html.paragraph(escape(job.failure), "bad")
        else:
            text = comparison_html.running_html(job.options.timeout)
        self.browser.show_html(text + comparison_html.blockers_html(job.survey) if job.survey else text)

    def _chart_html(self, comparison: Comparison) -> str:
        """As an image, so that it scrolls with the text."""
        if not (comparison.with_localization.samples or comparison.without_localization.samples):
            return ""
        width, ratio = self.width() - _AROUND_THE_CHART, self.devicePixelRatioF()
        self.chart = draw_sizes(comparison, width, _CHART_HEIGHT)
        image = as_image(self.chart, colours(), ratio)
        image.setDevicePixelRatio(ratio)
        self.browser.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl("chart"), image)
        return f'<div><img src="chart" alt="The sizes of both runs" width="{width}" height="{_CHART_HEIGHT}"></div>'

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.update_if_in_sight()

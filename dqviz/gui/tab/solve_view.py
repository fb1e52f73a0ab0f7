"""The stage Solve, in the place of the graph: what each engine did, and where it grew."""

from html import escape

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QTabBar, QTableView, QVBoxLayout, QWidget

from dqviz.debugger.panels import html
from dqviz.debugger.panels.engine_history import draw_history, growth_of, is_worth_a_chart
from dqviz.debugger.session.frame import Listing
from dqviz.drawing.links import ToName
from dqviz.formula.notation import pretty, shortened
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.jobs.solve_job import SolveState
from dqviz.gui.widgets.link_browser import LinkBrowser
from dqviz.gui.widgets.listing_model import ListingModel
from dqviz.gui.widgets.tables import style_table
from dqviz.gui.widgets.verdict import VerdictLine
from dqviz.pipeline.events import Acted
from dqviz.pipeline.statistics import STAGES

_TALLEST = 1 << 20


class SolveView(QWidget):
    link_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.line, self.engines, self.table = VerdictLine(), QTabBar(expanding=False), QTableView()
        self.story, self.variables = LinkBrowser("Stages and growth", 6), LinkBrowser("Variables of the action", 4)
        self.chart = Canvas("Sizes over time")
        self.engines.setAccessibleName("Engine")
        style_table(self.table, "What the engine did")
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.model = ListingModel(Listing([], []), self)
        self.table.setModel(self.model)
        self._state: SolveState | None = None
        self._actions: list[Acted] = []
        self._lay_out()
        self.engines.currentChanged.connect(self._show_engine)
        self.chart.resized.connect(self._draw)
        self.table.selectionModel().currentRowChanged.connect(self._show_action)
        self.table.activated.connect(self._go_to_variable)
        for browser in (self.story, self.variables):
            browser.link_chosen.connect(self.link_chosen)

    def _lay_out(self) -> None:
        self._lower, layout = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False), QVBoxLayout(self)
        self._lower.addWidget(self.table)
        self._lower.addWidget(self.chart)
        self._lower.setSizes([6000, 4000])
        self.variables.setFixedHeight(2 * self.fontMetrics().height() + 8)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget, share in (
            (self.line, 0),
            (self.story, 0),
            (self.engines, 0),
            (self._lower, 3),
            (self.variables, 0),
        ):
            layout.addWidget(widget, share)

    def show_solve(self, state: SolveState | None) -> None:
        other, self._state = state is not self._state, state
        self.line.show_solve(state)
        self.story.show_html(_story(state) if state else "")
        self._fit_story()
        names = list(state.actions) if state else []
        while other and self.engines.count():
            self.engines.removeTab(0)
        for name in names[self.engines.count() :]:
            self.engines.addTab(name)
        for index, name in enumerate(names):
            won = state and state.solution and state.solution.engine == name
            self.engines.setTabText(index, f"{name} ★ won" if won else name)
        for widget in (self.engines, self._lower, self.variables):
            widget.setVisible(bool(names))
        self._show_engine()

    def _fit_story(self) -> None:
        text = self.story.document().clone()
        text.setTextWidth(self.width() - 24)
        wanted = round(text.size().height()) + 4
        self.story.setMinimumHeight(min(wanted, self.height() // 3))
        self.story.setMaximumHeight(
            min(wanted, self.height() // 3) if self._state and self._state.actions else _TALLEST
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_story()

    def _show_engine(self) -> None:
        state, index = self._state, self.engines.currentIndex()
        by_engine = list(state.actions.values()) if state else []
        actions = list(by_engine[index]) if 0 <= index < len(by_engine) else []
        goes_on = bool(self._actions) and actions[: len(self._actions)] == self._actions
        row = self.table.currentIndex().row() if goes_on else -1
        if actions != self._actions:
            self._actions = actions
            self.model.show_listing(_listing(actions))
            self.table.resizeColumnsToContents()
        solution = state.solution if state else None
        if row < 0 and solution and solution.verdict is None:
            growth = growth_of(actions, solution.seconds)
            row = growth.action if growth else -1
        if row >= 0:
            self.table.selectRow(row)
        self.chart.setVisible(is_worth_a_chart(actions))
        self._show_action()

    def _selected(self) -> int | None:
        row = self.table.currentIndex().row()
        return row if 0 <= row < len(self._actions) else None

    def _show_action(self) -> None:
        row = self._selected()
        names = () if row is None else self._actions[row].variables
        anchors = " ".join(html.link(ToName(name), pretty(name)) for name in names)
        hint = '<span class="muted">Select an action to go to its variables.</span>'
        self.variables.show_html(f"Its variables: {anchors}" if names else hint)
        self._draw()

    def _go_to_variable(self, index: QModelIndex) -> None:
        for name in self._actions[index.row()].variables[:1]:
            self.link_chosen.emit(ToName(name))

    def _draw(self) -> None:
        if is_worth_a_chart(self._actions):
            self.chart.set_picture(
                draw_history(self._actions, self._selected(), self.chart.width(), self.chart.height())
            )


def _listing(actions: list[Acted]) -> Listing:
    sizes = list(dict.fromkeys(name for action in actions for name in action.sizes))
    rows = [
        [
            f"{action.seconds:.2f}",
            action.kind,
            f"{action.repeats:,}" if action.repeats > 1 else "",
            *(f"{action.sizes[name]:,}" if name in action.sizes else "" for name in sizes),
            shortened(map(pretty, action.variables), len(action.variables), 4),
        ]
        for action in actions
    ]
    return Listing(["Seconds", "Action", "Times", *(name[0].upper() + name[1:] for name in sizes), "Variables"], rows)


def _story(state: SolveState) -> str:
    stages = [
        f"{STAGES[stage.stage]} <span class='muted'>{stage.sizes['edges']:,} edges, {stage.seconds:.2f} s</span>"
        for stage in state.stages
        if "edges" in stage.sizes and stage.stage not in ("nnf", "macrogates")
    ]
    parts, solution = [html.paragraph(" › ".join(stages))], state.solution
    if solution and solution.verdict is None:
        growths = {name: growth_of(actions, solution.seconds) for name, actions in state.actions.items()}
        parts += [html.paragraph(f"<b>{escape(name)}:</b> {escape(g.text)}") for name, g in growths.items() if g]
        if not state.actions:
            parts.append(html.paragraph("No engine had done anything yet: the time went into the stage after these."))
    elif solution and solution.engine not in state.actions:
        by = "Eliminate’s steps" if solution.engine.startswith("elimination") else solution.engine
        parts.append(html.paragraph(f"It was decided by {escape(by)}, with no further action to list."))
    return "".join(parts)

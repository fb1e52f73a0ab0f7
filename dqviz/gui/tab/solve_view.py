"""The view Engines, in the place of the graph: what each engine did, and where it grew."""

from dataclasses import replace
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
from dqviz.gui.widgets.words import engine_title
from dqviz.pipeline.events import Acted
from dqviz.pipeline.statistics import STAGES

_TALLEST = 1 << 20


class SolveView(QWidget):
    link_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.engines, self.table = QTabBar(expanding=False, drawBase=False), QTableView()
        self.story, self.variables = LinkBrowser("Stages and growth", 10), LinkBrowser("Variables of the action", 4)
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
        self._lower, layout = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False), QVBoxLayout(self)
        self._lower.setHandleWidth(1)
        self._lower.addWidget(self.chart)
        self._lower.addWidget(self.table)
        self._lower.setSizes([5500, 4500])
        self.variables.setFixedHeight(2 * self.fontMetrics().height() + 12)
        layout.setContentsMargins(6, 0, 6, 0)
        layout.setSpacing(2)
        for widget, share in (
            (self.story, 0),
            (self.engines, 0),
            (self._lower, 3),
            (self.variables, 0),
        ):
            layout.addWidget(widget, share)

    def show_solve(self, state: SolveState | None) -> None:
        other, self._state = state is not self._state, state
        self.story.show_html(_story(state) if state else html.paragraph("No engine has run yet.", "muted"))
        self._fit_story()
        names = list(state.actions) if state else []
        while other and self.engines.count():
            self.engines.removeTab(0)
        for name in names[self.engines.count() :]:
            self.engines.addTab(name)
        for index, name in enumerate(names):
            won = state and state.solution and state.solution.engine == name
            title = engine_title(name).capitalize()
            text = f"{title} ★ won" if won else title
            if text != self.engines.tabText(index):
                self.engines.setTabText(index, text)
                if won:
                    self.engines.setCurrentIndex(index)
        for widget in (self.engines, self._lower, self.variables):
            widget.setVisible(bool(names))
        self._show_engine()

    def _fit_story(self) -> None:
        text = self.story.document().clone()
        text.setTextWidth(self.width() - 36)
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
        actions = worth_listing(by_engine[index]) if 0 <= index < len(by_engine) else []
        old_times = [action.seconds for action in self._actions]
        goes_on = bool(old_times) and [action.seconds for action in actions[: len(old_times)]] == old_times
        row = self.table.currentIndex().row() if goes_on else -1
        scrolled = self.table.verticalScrollBar().value() if goes_on else 0
        if actions != self._actions:
            self._actions = actions
            self.model.show_listing(_listing(actions))
            self.table.resizeColumnsToContents()
            self.table.verticalScrollBar().setValue(scrolled)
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


def worth_listing(actions: list[Acted]) -> list[Acted]:
    """An action that names no variable and changes no size only adds to the count of the last one of its kind."""
    listed: list[Acted] = []
    last_of_kind: dict[str, int] = {}
    for action in actions:
        row = last_of_kind.get(action.kind)
        if row is not None and not action.variables and action.sizes == listed[row].sizes:
            listed[row] = replace(listed[row], repeats=listed[row].repeats + action.repeats)
        else:
            last_of_kind[action.kind] = len(listed)
            listed.append(action)
    return listed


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
        for name, actions in state.actions.items():
            if growth := growth_of(worth_listing(actions), solution.seconds):
                parts.append(html.paragraph(f"<b>{engine_title(name).capitalize()}:</b> {escape(growth.text)}"))
        if not state.actions:
            parts.append(html.paragraph("No engine had done anything yet: the time went into the stage after these."))
    elif solution and solution.engine not in state.actions:
        by = "Eliminate’s steps" if solution.engine.startswith("elimination") else engine_title(solution.engine)
        parts.append(html.paragraph(f"It was decided by {escape(by)}, with no further action to list."))
    return "".join(parts)

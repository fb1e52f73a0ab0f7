"""One tab's state and the commands on it. It lives in a child process, so the window never computes."""

from collections.abc import Callable

from dqviz.debugger import search
from dqviz.debugger.frame import Bookmark, Selection
from dqviz.debugger.navigation import Navigation
from dqviz.debugger.tables import hits_breakpoint
from dqviz.debugger.workspace import Workspace
from dqviz.drawing.view import View, whole_view
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.notation import in_binding_order
from dqviz.localization.rules import is_meaningful
from dqviz.localization.steps import Move, Step
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES, TRACED_STAGES, Document
from dqviz.pipeline.illustrator import changed_edges, highlights_of, view_of_step
from dqviz.pipeline.statistics import STAGES, Stopwatch

Checkpoint = Callable[[str], object]  # Gets a progress text, and raises if the user pressed Stop.


class Session:
    def __init__(self, workspace: Workspace, checkpoint: Checkpoint) -> None:
        self.source, self.checkpoint = workspace.source, checkpoint
        self.document = Document(workspace.source, workspace.options, lambda stage: checkpoint(f"{STAGES[stage]} done"))
        if workspace.trace:
            self._adopt(workspace)
        self.early_stage = workspace.stage if workspace.stage in EARLY_STAGES else ""
        self.navigation = Navigation()
        self.selection = Selection()
        self.breakpoints = workspace.breakpoints
        self.step_filter = self.variable_filter = ""
        self.comparing = False
        self.stepping = bool(self.document.trace.position)  # The last step is highlighted and followed.
        self.revision = 0
        # These concern only the next frame.
        self.notice = ""
        self.focus: int | None = None
        self.crossed: tuple[Step, bool] | None = None  # The one step just taken, and whether backward.
        self.at_breakpoint = False
        self._follow()

    def _adopt(self, workspace: Workspace) -> None:
        assert workspace.trace
        trace = self.document.trace = workspace.trace
        for stage, end in trace.finished.items():
            with trace.visiting(end):
                self.document.measure(stage, Stopwatch())

    @property
    def stage(self) -> str:
        trace = self.document.trace
        ended_here = [stage for stage, end in trace.finished.items() if end == trace.position and not self.stepping]
        return self.early_stage or (ended_here[-1] if ended_here and trace.position else trace.stage)

    @property
    def graph(self) -> QuantifierGraph:
        return self.document.graph_at(self.stage)

    @property
    def current_step(self) -> Step | None:
        trace = self.document.trace
        return trace.steps[trace.position - 1] if trace.position and not self.early_stage else None

    def bookmark(self) -> Bookmark:
        trace = self.document.trace
        place = (self.stage, trace.position, tuple(trace.finished), self.navigation.view, self.selection)
        return Bookmark(*place, self.breakpoints, self.step_filter, self.variable_filter, self.comparing, self.revision)

    def restore(self, bookmark: Bookmark) -> None:
        self.revision = bookmark.revision
        for stage in bookmark.finished:
            self._record(stage)
        self.document.go_to("eliminate", bookmark.position)
        self.early_stage = bookmark.stage if bookmark.stage in EARLY_STAGES else ""
        self.navigation.view, self.selection, self.breakpoints = bookmark.view, bookmark.selection, bookmark.breakpoints
        self.step_filter, self.variable_filter, self.comparing = (
            bookmark.step_filter,
            bookmark.variable_filter,
            bookmark.comparing,
        )

    # Stages and steps

    def _enter(self, early_stage: str) -> None:
        if early_stage != self.early_stage:
            self.early_stage, self.selection = early_stage, Selection()
            self.navigation.restart()

    def _record(self, stage: str) -> None:
        for step in self.document.run(stage):
            self.checkpoint(f"{STAGES[step.stage]}: {len(self.document.trace.steps):,} steps")

    def _record_beyond(self, position: int) -> None:
        """Stages are recorded whole, so that the step list and the slider show what is to come."""
        trace, here = self.document.trace, self.document.trace.position
        for stage in TRACED_STAGES[1:]:
            if position > len(trace.steps):
                self._record(stage)
        trace.seek(here)

    def show_stage(self, stage: str) -> None:
        self._enter(stage if stage in EARLY_STAGES else "")
        self.stepping = False
        if stage not in EARLY_STAGES:
            self._record(stage)
            self.document.go_to(stage)
            self.navigation.go(View())
            self.navigation.moved = True

    def run_to(self, stage: str) -> None:
        """Like `show_stage`, but halts at the first breakpoint on the way."""
        trace, start = self.document.trace, self.document.trace.position
        self.show_stage(stage)
        for number in range(start + 1, trace.position + 1) if self.breakpoints else ():
            if hits_breakpoint(trace.steps[number - 1], self.breakpoints):
                self.seek(number)
                self.notice = f"Halted at a breakpoint, at step {number:,}."
                return

    def seek(self, position: int) -> None:
        trace = self.document.trace
        self._enter("")
        start = trace.position
        self._record_beyond(position)
        trace.seek(position)
        if abs(trace.position - start) == 1:
            self.crossed = trace.steps[min(start, trace.position)], trace.position < start
        self.stepping = True
        self.at_breakpoint = bool(self.current_step and hits_breakpoint(self.current_step, self.breakpoints))
        self._follow()

    def _follow(self) -> None:
        if step := self.current_step:
            self.navigation.follow(self.graph, view_of_step(self.graph, step, highlights_of(step)))
            self.focus = step.focus
            edge, variable = self.selection
            if variable and edge is not None and (edge, variable) not in self.graph.binders:
                # The selection travels with its quantifier.
                reached = [e for e in changed_edges(step)[1] if (e, variable) in self.graph.binders]
                self.selection = Selection(reached[0] if reached else None, variable)

    def step(self, by: int) -> None:
        self.seek(self.document.trace.position + by)

    def step_gate(self, by: int) -> None:
        """To the end of the next or the previous run of steps at one macrogate."""
        trace = self.document.trace
        self._record_beyond(trace.position + by)
        position = max(0, min(trace.position + by, len(trace.steps)))
        while 0 < position < len(trace.steps) and trace.steps[position].gate == trace.steps[position - 1].gate:
            position += by
        self.seek(position)

    def step_stage(self, by: int) -> None:
        stages, trace = EARLY_STAGES + TRACED_STAGES, self.document.trace
        within = not self.early_stage and trace.position not in (0, *trace.finished.values())
        index = stages.index(self.stage) + (0 if within and by > 0 else by)
        if by > 0 and self.stage == "macrogates" and trace.finished.get("localize") == 0:
            index += 1  # Localize took no step, so its end is where we are.
        self.show_stage(stages[max(0, min(index, len(stages) - 1))])

    def apply(self, move: Move) -> None:
        trace = self.document.trace
        if self.early_stage or not is_meaningful(trace.graph, move) or not (step := trace.apply(move)).applied:
            self.notice = "That rule does not apply here."
            return
        self.revision += 1
        self.seek(trace.position)
        self.crossed = step, False

    def undo(self, backward: bool) -> None:
        trace = self.document.trace
        trace.undo() if backward else trace.redo()
        self.revision += 1
        self.seek(trace.position)

    def set_options(self, options: Options) -> None:
        """New options for localization hold for the steps from here on."""
        if options.differs_in(self.document.options, "Localization"):
            self.document.trace.forget_automatic_future()
            self.revision += 1
        self.document.options = options

    def toggle_breakpoint(self, name: str) -> None:
        self.breakpoints ^= {name}
        self.notice = "Breakpoint set." if name in self.breakpoints else "Breakpoint removed."

    def clear_breakpoints(self) -> None:
        self.breakpoints = frozenset()

    def set_filter(self, table: str, text: str) -> None:
        if table == "steps":
            self.step_filter = text.strip()
        else:
            self.variable_filter = text.strip()

    def compare(self, comparing: bool) -> None:
        self.comparing, self.navigation.moved = comparing, True

    # Selection and view

    def select(self, selection: Selection) -> None:
        graph, (edge, variable) = self.graph, selection
        if edge is not None and edge not in graph.edges:
            return
        self.selection, self.stepping = selection, False
        if edge is None and variable:
            shown = self.navigation.shown_edges(graph)
            edge = next((e for e in sorted(shown) if graph.edges[e].variable == variable), None)
            edge = edge if edge is not None else search.first_occurrence(graph, variable)
        if edge is not None:
            self.navigation.reveal(graph, edge)
            self.focus = edge

    def move_selection(self, direction: str) -> None:
        """Walk the graph by keyboard: "up", "down", "left", "right", or to the next "quantifier" of the edge."""
        graph, (edge, variable) = self.graph, self.selection
        if edge not in graph.edges or edge is None:
            edge = self.navigation.view.top
            if direction != "quantifier":
                self.select(Selection(edge))
                return
        source, gate, _, _, bound = graph.edges[edge]
        if direction == "quantifier":
            cycle = [0, *in_binding_order(graph, bound)]
            self.select(Selection(edge, cycle[(cycle.index(variable if variable in cycle else 0) + 1) % len(cycle)]))
        elif direction == "down" and gate and graph.gates[gate].children:
            self.select(Selection(graph.gates[gate].children[0]))
        elif direction == "up" and source:
            parents = graph.parents(source)
            self.select(Selection(min(self.navigation.shown_edges(graph).intersection(parents), default=parents[0])))
        elif direction in ("left", "right") and source:
            siblings = graph.gates[source].children
            self.select(
                Selection(siblings[(siblings.index(edge) + (1 if direction == "right" else -1)) % len(siblings)])
            )

    def find(self, text: str) -> None:
        self._search(lambda graph: search.find_by_name(graph, text.strip()), f"No variable or gate is called “{text}”.")

    def _search(self, look: Callable[[QuantifierGraph], Selection | None], failure: str) -> None:
        """What this stage has lost, an earlier one may still have."""
        for stage in dict.fromkeys((self.stage, "gates", "input")):
            self.checkpoint("Searching")
            if found := look(self.document.graph_at(stage)):
                if stage != self.stage:
                    self._enter(stage)
                    self.notice = f"Found in the stage {STAGES[stage]}."
                self.select(found)
                return
        self.notice = failure

    def follow_link(self, link: str) -> None:
        """Links come from pictures and panels, which may show an older state: unknown things are ignored."""
        kind, _, rest = link.partition(":")
        if kind == "break":
            self.toggle_breakpoint(rest)
            return
        numbers = [int(word) for word in rest.split(":")]
        first = numbers[0]
        if kind == "step":
            self.seek(first)
        elif kind == "source":
            self._search(lambda graph: search.find_by_line(graph, first), f"Line {first:,} defines no gate.")
        elif kind == "origin":
            self._enter("")
            if first not in self.graph.gates:
                self.document.trace.seek(self.document.trace.localized_position)
            if first in self.graph.gates:
                self.select(Selection(min(self.graph.incoming[first])))
        elif kind in ("variable", "occurrences", "filter"):
            self._follow_variable(kind, first)
        elif kind in ("toggle", "page") and first in self.graph.gates:
            self.navigation.toggle(self.graph, first) if kind == "toggle" else self.navigation.turn_page(
                first, [*numbers, 1][1]
            )
            self.focus = min(
                self.navigation.shown_edges(self.graph).intersection(self.graph.incoming[first]), default=None
            )
        elif first in self.graph.edges:
            self._follow_edge(kind, first, numbers[-1])

    def _follow_variable(self, kind: str, variable: int) -> None:
        graph = self.graph
        if not 0 < variable <= graph.counters["variable"]:
            return
        if kind == "filter":
            self.step_filter = graph.names[variable]
        elif kind == "occurrences" and graph.can_summarize():
            self.navigation.go(View(variable=variable))
            self.selection = Selection(None, variable)
        else:
            self.select(Selection(None, variable))

    def _follow_edge(self, kind: str, edge: int, variable: int) -> None:
        graph, navigation = self.graph, self.navigation
        if kind == "label":
            variable = [0, *in_binding_order(graph, graph.edges[edge].bound)][-1]
        if kind in ("edge", "label", "quantifier"):
            self.select(Selection(edge, variable if kind != "edge" and (edge, variable) in graph.binders else 0))
        elif kind == "focus":
            navigation.go(View(top=edge))
        elif kind == "up" and (source := graph.edges.get(navigation.view.top, graph.edges[ROOT]).source):
            opened = frozenset({source})
            navigation.go(View(min(graph.incoming[source]), pinned=frozenset({navigation.view.top}), expanded=opened))

    def act_on_selection(self, kind: str) -> None:
        """`kind` is toggle, focus, page, page back or break."""
        graph, (edge, variable) = self.graph, self.selection
        record = graph.edges.get(-1 if edge is None else edge)
        gate, variable = record.gate if record else 0, variable or (record.variable if record else 0)
        links = {
            "focus": f"occurrences:{variable}" if variable else f"focus:{edge}",
            "break": f"break:variable {variable}" if variable else f"break:gate {gate}",
            "page back": f"page:{gate}:-1",
        }
        if gate or variable:
            self.follow_link(links.get(kind, f"{kind}:{gate}"))
        else:
            self.notice = "Select a gate or a variable first."

    def show_root(self, whole: bool) -> None:
        self.navigation.go(whole_view(self.graph) if whole else View())
        self.navigation.moved = True

    def travel(self, backward: bool) -> None:
        self.navigation.travel(backward)

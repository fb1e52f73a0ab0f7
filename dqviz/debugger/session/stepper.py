"""A tab's state, and the commands that move it through stages and steps."""

from collections.abc import Callable
from typing import NamedTuple

from dqviz.callbacks import ignore
from dqviz.debugger.panels.step_list import filtered_steps, hits_breakpoint
from dqviz.debugger.session.evidence_marks import EvidenceMarks
from dqviz.debugger.session.frame import Bookmark, Selection, StuckOrder, Table
from dqviz.debugger.session.navigation import Navigation
from dqviz.debugger.session.problem import ProblemState
from dqviz.debugger.storage.renamed import Renamed
from dqviz.debugger.storage.workspace import Workspace
from dqviz.drawing.gates.view import View
from dqviz.drawing.illustrator import changed_edges, highlights_of, view_of_step
from dqviz.formats.reading import Input
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.notation import pretty
from dqviz.formula.types import EdgeId
from dqviz.localization.diagnosis import obstacle
from dqviz.localization.rules.table import RULES, is_meaningful
from dqviz.localization.steps import Move, Step
from dqviz.localization.wording import CONDITIONS
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES, TRACED_STAGES, Document
from dqviz.pipeline.statistics import STAGES, StageStatistics

_COMPARED = ("pushes", "local eliminations", "variables eliminated", "edges")

Checkpoint = Callable[[str], object]  # Gets a progress text, and raises if the user pressed Stop.


def _figures(statistics: StageStatistics) -> dict[str, float]:
    return {"edges": statistics.sizes["edges"], **statistics.counts}


class Crossing(NamedTuple):
    step: Step
    backward: bool


class Stepper:
    def __init__(
        self, workspace: Workspace, checkpoint: Checkpoint, after_reading: Callable[[Input], object] = ignore
    ) -> None:
        self.source, self.checkpoint = workspace.source, checkpoint
        self.document = Document(
            workspace.source,
            workspace.options,
            lambda stage: checkpoint(f"{STAGES[stage]} done"),
            after_reading=after_reading,
        )
        if workspace.trace:
            self.document.adopt(workspace.trace)
        self.early_stage = workspace.stage if workspace.stage in EARLY_STAGES else ""
        self.navigation, self.marks = Navigation(), EvidenceMarks(self.document.input.formula)
        self.problem = ProblemState(self.document)
        self.problem.take_names(workspace.renamed)
        self.selection = Selection()
        self.breakpoints = workspace.breakpoints
        self.step_filter = self.variable_filter = ""
        self.unfolded_runs: frozenset[int] = frozenset()
        self.stuck_order = StuckOrder()
        self.comparing = False
        self.stepping = bool(self.document.trace.position)  # The last step is highlighted and followed.
        self.revision = 0
        # These concern only the next frame.
        self.notice = ""
        self.focus: EdgeId | None = None
        self.crossed: Crossing | None = None  # The one step just taken.
        self.at_breakpoint = False
        self.navigation.prefers_scopes = {"scopes": True, "gates": False}.get(workspace.view)
        self.navigation.restart(self.graph)
        self._show_current_step()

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
        return Bookmark(
            stage=self.stage,
            position=trace.position,
            finished=tuple(trace.finished),
            view=self.navigation.view,
            selection=self.selection,
            breakpoints=self.breakpoints,
            step_filter=self.step_filter,
            variable_filter=self.variable_filter,
            comparing=self.comparing,
            revision=self.revision,
            prefers_scopes=self.navigation.prefers_scopes,
            selected_name=self.graph.names[self.selection.variable],
            stepping=self.stepping,
            renamed=self.problem.renamed,
        )

    def take_names(self, renamed: Renamed) -> None:
        self.problem.take_names(renamed)

    def restore(self, bookmark: Bookmark) -> None:
        self.take_names(bookmark.renamed)
        self.revision = bookmark.revision
        for stage in bookmark.finished:
            self._record(stage)
        self.document.go_to("eliminate", bookmark.position)
        self.early_stage = bookmark.stage if bookmark.stage in EARLY_STAGES else ""
        self.navigation.view, self.selection, self.breakpoints = bookmark.view, bookmark.selection, bookmark.breakpoints
        self.step_filter, self.variable_filter = bookmark.step_filter, bookmark.variable_filter
        self.comparing, self.navigation.prefers_scopes = bookmark.comparing, bookmark.prefers_scopes

    def _enter(self, early_stage: str) -> None:
        if early_stage != self.early_stage:
            self.early_stage, self.selection = early_stage, Selection()
            self.navigation.restart(self.graph)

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
            self.navigation.go(self.navigation.home(self.graph))
            self.navigation.moved = True

    def run_to(self, stage: str) -> None:
        """Like `show_stage`, but halts at the first breakpoint on the way."""
        trace, start = self.document.trace, self.document.trace.position
        self.show_stage(stage)
        if not self.breakpoints:
            return
        for number in range(start + 1, trace.position + 1):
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
            self.crossed = Crossing(trace.steps[min(start, trace.position)], backward=trace.position < start)
        self.stepping = True
        self.at_breakpoint = bool(self.current_step and hits_breakpoint(self.current_step, self.breakpoints))
        self._show_current_step()

    def _show_current_step(self) -> None:
        if step := self.current_step:
            around = view_of_step(self.graph, step, highlights_of(step), scopes=self.navigation.view.scopes)
            self.navigation.follow(self.graph, around)
            self.focus = step.focus
            edge, variable = self.selection
            if variable and edge is not None and (edge, variable) not in self.graph.binders:
                # The selection travels with its quantifier.
                _, reached = changed_edges(step)
                reached = [each for each in reached if (each, variable) in self.graph.binders]
                self.selection = Selection(reached[0] if reached else None, variable)
        elif self.navigation.view.pinned:
            self.navigation.go(View(scopes=self.navigation.view.scopes), remember=False)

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

    def step_applied(self, by: int) -> None:
        """Past the refusals."""
        self._step_to_match("applied", by, "No step was applied")

    def step_match(self, by: int) -> None:
        self._step_to_match(self.step_filter, by, "No step matches the filter")

    def _step_to_match(self, step_filter: str, by: int, failure: str) -> None:
        trace = self.document.trace
        here = trace.position
        for _ in TRACED_STAGES:
            ahead = [number for number in filtered_steps(trace, step_filter) if (number - here) * by > 0]
            if ahead:
                self.seek(ahead[0 if by > 0 else -1])
                return
            if by > 0:
                self._record_beyond(len(trace.steps) + 1)
        self.notice = f"{failure} {'after' if by > 0 else 'before'} this one."

    def step_stage(self, by: int) -> None:
        stages, trace = EARLY_STAGES + TRACED_STAGES, self.document.trace
        within = not self.early_stage and trace.position not in (0, *trace.finished.values())
        index = stages.index(self.stage) + (0 if within and by > 0 else by)
        if by > 0 and self.stage == "macrogates" and trace.finished.get("localize") == 0:
            index += 1  # Localize took no step, so its end is where we are.
        self.show_stage(stages[max(0, min(index, len(stages) - 1))])

    def apply(self, move: Move) -> None:
        trace = self.document.trace
        if self.early_stage or not is_meaningful(trace.graph, move):
            self.notice = "That rule is for another state of the formula."
            return
        step = trace.apply(move, self.document.options)
        if not step.applied:
            failed = obstacle(step)
            name = pretty(trace.graph.names[move.variable]) or "it"
            reason = CONDITIONS[failed.name].violated.format(v=name) if failed else "it would change nothing"
            self.notice = f"“{RULES[move.rule].title}” does not apply: {reason}."
            return
        self.revision += 1
        self.seek(trace.position)
        self.crossed = Crossing(step, backward=False)

    def undo(self, *, backward: bool) -> None:
        trace = self.document.trace
        if backward:
            trace.undo()
        else:
            trace.redo()
        self.revision += 1
        self.seek(trace.position)

    def set_options(self, options: Options) -> None:
        """New options for localization redo the automatic steps, back to the last manual one."""
        document, stage = self.document, self.stage
        earlier = document.statistics[stage] if stage in document.trace.finished else None
        document.options, old = options, document.options
        if not options.differs_in(old, "Localization"):
            return
        document.trace.forget_automatic_steps()
        self.revision += 1
        if earlier:
            self.show_stage(stage)
            now, then = _figures(document.statistics[stage]), _figures(earlier)
            changes = (f"{name} {then[name]:,} → {now[name]:,}" for name in _COMPARED if name in now)
            self.notice = f"{STAGES[stage]} with the new options: {', '.join(changes)}."

    def toggle_breakpoint(self, name: str) -> None:
        self.breakpoints ^= {name}
        self.notice = "Breakpoint set." if name in self.breakpoints else "Breakpoint removed."

    def clear_breakpoints(self) -> None:
        self.breakpoints = frozenset()

    def set_filter(self, table: Table, text: str) -> None:
        if table == "steps":
            self.step_filter = text.strip()
        else:
            self.variable_filter = text.strip()

    def sort_stuck(self, column: int, *, descending: bool) -> None:
        self.stuck_order = self.stuck_order._replace(column=column, descending=descending)

    def compare(self, *, comparing: bool) -> None:
        self.comparing, self.navigation.moved = comparing, True

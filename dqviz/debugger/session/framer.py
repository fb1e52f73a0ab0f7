"""Turns a session's state into frames and table rows."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from html import escape

from dqviz.debugger.panels import html, tables
from dqviz.debugger.panels.current_step import current_step_html
from dqviz.debugger.panels.inspection import Inspector
from dqviz.debugger.panels.step_list import StepList
from dqviz.debugger.panels.stuck import StuckTable
from dqviz.debugger.panels.twin_list import describe_twins
from dqviz.debugger.session.frame import (
    Frame,
    Motion,
    OnDemand,
    Row,
    Selection,
    Table,
    TableState,
    spot_keys,
)
from dqviz.debugger.session.session import Session
from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Picture
from dqviz.drawing.gates.layouts import Layouts
from dqviz.drawing.gates.overview import Overview
from dqviz.drawing.gates.picture import Highlights
from dqviz.drawing.gates.view import MOST_WHOLE, View
from dqviz.drawing.illustrator import Illustrator, changed_edges, highlights_of, view_of_step
from dqviz.drawing.prefix_picture import draw_prefix
from dqviz.formula.graph import ROOT
from dqviz.formula.notation import counted, pretty
from dqviz.pipeline.document import EARLY_STAGES
from dqviz.recovery.wording import sentence

# All of these are guesses.
_MOST_CULPRITS = 4  # Blamed edges that are forced into the view. More would crowd it.
_MOST_MOVING = 20  # Labels that one step sets in motion.
_MOST_MARKED_LINES = 200  # Of the selected gate, in the source.

_KINDS = {"circuit": "A design with black boxes", "game": "A safety game"}


def view_to_draw(view: View, highlights: Highlights, *, narrow: bool) -> View:
    view, blamed = replace(view, narrow=narrow), highlights.blamed_edges
    if not view.scopes and len(blamed) <= _MOST_CULPRITS:  # They may be inside a pattern, or on another page.
        view = replace(view, pinned=view.pinned | blamed)
    return view


class Framer:
    def __init__(self, session: Session, layouts: Layouts) -> None:
        self._session = session
        self._illustrator = Illustrator(session.document, layouts)
        self._highlights = Highlights()
        self._overview_version: object = None
        # Each of these is made anew only when its version changes.
        self._steps: StepList | None = None
        self._steps_version: object = None
        self._stuck: StuckTable | None = None
        self._stuck_version: object = None
        self._twins_html = ""
        self._twins_version: object = None
        self._variables: Sequence[int] = ()
        self._manual_steps: list[int] = []
        self.wanted: frozenset[OnDemand] = frozenset()

    def frame(self) -> Frame:
        session, trace = self._session, self._session.document.trace
        if "problem" in self.wanted and session.problem.recovery is None:
            session.seek_problem()
        graph, stage, navigation = session.graph, session.stage, session.navigation
        self._drop_what_is_gone()
        traced = stage not in EARLY_STAGES
        inspector = Inspector(graph, trace.steps if traced else None, trace.position, session.document.fates_of)
        inspection = inspector.inspect(session.selection)
        step = session.current_step
        self._highlights = inspection.highlights
        if step and session.stepping:
            self._highlights = replace(highlights_of(step), selected_variable=inspection.highlights.selected_variable)
        stepping = bool(step and session.stepping)
        self._highlights, about_marks = session.marks.mark(graph, stage, self._highlights, stepping=stepping)
        view = view_to_draw(navigation.view, self._highlights, narrow=session.comparing)
        page = self._illustrator.page(stage, view, self._highlights)
        navigation.drawn = {spot.key for spot in page.picture.spots}
        selected = self._drawn(session.selection)
        table_states = self._table_states()
        frame = Frame(
            bookmark=session.bookmark(),
            options=session.document.options,
            steps=len(trace.steps),
            unsound=traced and trace.unsound,
            constant=graph.constant(ROOT),
            manual_steps=len(self._manual_steps),
            manual_steps_taken=sum(number <= trace.position for number in self._manual_steps),
            can_undo=trace.can_undo,
            can_redo=trace.can_redo,
            can_go_back=bool(navigation.back),
            can_go_forward=bool(navigation.forward),
            picture=page.picture,
            before=self._before() if session.comparing else None,
            new_view=navigation.moved,
            stepping=session.stepping,
            focus="".join(self._drawn(Selection(session.focus))),
            selected=selected,
            motion=self._motion(),
            summary=self._summary(),
            kind=session.problem.kind,
            is_encoding=session.document.input.problem is None,
            about=self._about(),
            problem=self._problem_picture(),
            has_labels=session.problem.has_labels,
            blamed=session.problem.blamed,
            renamable=session.problem.renamable(self._selected_name()),
            notice=session.notice or about_marks or self._standing_notice(),
            has_marks=bool(session.marks.core or session.marks.assignment is not None),
            this_step=current_step_html(session.document, stage, stepping=session.stepping),
            inspection=inspection.text,
            offers=inspection.offers,
            splittable=inspection.splittable,
            prefix=draw_prefix(graph) if "prefix" in self.wanted else Picture(),
            twins=self._twins() if "prefix" in self.wanted else "",
            stuck=self._stuck_table().summary(session.stuck_order) if "stuck" in self.wanted else "",
            stuck_order=session.stuck_order,
            overview=self._overview_if_changed(),
            statistics=session.document.current_statistics(),
            tables=table_states,
            at_breakpoint=session.at_breakpoint,
        )
        session.notice = ""
        session.focus = session.crossed = None
        session.at_breakpoint = False
        navigation.moved = False
        return frame

    def _about(self) -> str:
        session, recovery = self._session, self._session.problem.recovery
        if recovery is None:
            return html.paragraph(html.link(links.RunAction("Problem"), "Look for a circuit or a game in this formula"))
        if recovery.problem is None:
            return ""
        text = escape(sentence(recovery))
        if specification := session.source.specification:
            text += f" The specification is {escape(os.path.basename(specification.name))}."
        return f"<h3>{_KINDS[recovery.kind]}</h3>" + html.paragraph(text)

    def _problem_picture(self) -> Picture | None:
        session = self._session
        page = session.problem.page(session.graph, session.selection) if "problem" in self.wanted else None
        return page.picture if page else None

    def _selected_name(self) -> str:
        graph, (edge, variable) = self._session.graph, self._session.selection
        return graph.names[variable or (0 if edge is None else graph.edges[edge].variable)]

    def _drop_what_is_gone(self) -> None:
        session = self._session
        graph, (edge, variable) = session.graph, session.selection
        variable = variable if variable <= graph.counters["variable"] else 0
        if edge is not None and (edge not in graph.edges or (variable and (edge, variable) not in graph.binders)):
            edge = None
        session.selection = Selection(edge, variable)
        view = session.navigation.view
        if view.top not in graph.edges or (view.whole and len(graph.edges) > MOST_WHOLE):
            session.navigation.go(session.navigation.home(graph), remember=False)

    def _drawn(self, selection: Selection) -> list[str]:
        """The key of its spot, if the picture has one."""
        return [key for key in spot_keys(self._session.graph, selection) if key in self._session.navigation.drawn][:1]

    def _motion(self) -> Motion | None:
        if not self._session.crossed:
            return None
        (step, backward), graph = self._session.crossed, self._session.graph
        edges_left, edges_reached = changed_edges(step)
        if not edges_left:
            return None
        left = [f"q{edge}" for edge in edges_left[:_MOST_MOVING]]
        reached = [f"q{edge}" for edge in edges_reached[:_MOST_MOVING]]
        text = ("∀" if graph.is_universal(step.move.variable) else "∃") + pretty(graph.names[step.move.variable])
        return Motion(text, reached, left) if backward else Motion(text, left, reached)

    def _before(self) -> Picture | None:
        session, step = self._session, self._session.current_step
        if step is None:
            return None
        trace, navigation, highlights = session.document.trace, session.navigation, highlights_of(step, before=True)
        with trace.visiting(trace.position - 1):
            view = navigation.following(
                trace.graph, view_of_step(trace.graph, step, highlights, scopes=navigation.view.scopes)
            )
            return self._illustrator.page(step.stage, replace(view, narrow=True), highlights).picture

    def _summary(self) -> str:
        graph = self._session.graph
        bound = [variable for variable, edges in graph.binding_edges.items() if edges]
        universals = sum(map(graph.is_universal, bound))
        quantifiers = f"{counted(universals, 'universal')} · {counted(len(bound) - universals, 'existential')}"
        return f"{quantifiers} · {counted(len(graph.gates), 'gate')} · {counted(len(graph.edges) - 1, 'edge')}"

    def _standing_notice(self) -> str:
        session, document = self._session, self._session.document
        value = session.graph.constant(ROOT)
        if (
            value is not None
            and not document.trace.position
            and "preprocess" in document.statistics
            and document.options.preprocess
        ):
            verdict = f"Preprocessing alone shows that this formula is {str(value).lower()}."
            return f"{verdict} Switch off Run ▸ Preprocess to watch localization."
        if variable := session.navigation.view.variable:
            return f"Showing only the paths to {pretty(session.graph.names[variable])}. View ▸ Show Root shows all."
        return ""

    def _overview_if_changed(self) -> Picture | None:
        trace = self._session.document.trace
        version = (self._session.revision, len(trace.steps))
        if "overview" not in self.wanted or version == self._overview_version:
            return None
        self._overview_version, localized = version, trace.localized_position
        with trace.visiting(localized):
            overview = Overview(trace.graph)
        return overview.draw(trace.steps, localized)

    def _twins(self) -> str:
        session = self._session
        if self._twins_version != session.problem.version:
            self._twins_html = describe_twins(session.document.formula_at("gates"))
            self._twins_version = session.problem.version
        return self._twins_html

    def _stuck_table(self) -> StuckTable:
        session = self._session
        version = (session.revision, session.early_stage, session.document.trace.position, session.problem.version)
        if self._stuck is None or self._stuck_version != version:
            self._stuck = StuckTable(session.graph, rules_apply=not session.early_stage)
            self._stuck_version = version
        self._stuck.arrange(session.stuck_order)
        return self._stuck

    def _step_list(self) -> StepList:
        session, trace = self._session, self._session.document.trace
        version = (
            session.revision,
            len(trace.steps),
            session.step_filter,
            session.unfolded_runs,
            session.problem.version,
        )
        if self._steps is None or self._steps_version != version:
            self._steps = StepList(trace, session.step_filter, session.unfolded_runs)
            self._steps_version = version
            self._manual_steps = [number for number, step in enumerate(trace.steps, 1) if step.move.manual]
        return self._steps

    @cached_property
    def _source_lines(self) -> tables.SourceLines:
        return tables.SourceLines(self._session.source)

    def _assignment_version(self) -> int:
        return hash(tuple((self._session.marks.assignment or {}).values()))

    def _table_states(self) -> dict[Table, TableState]:
        session, trace, graph = self._session, self._session.document.trace, self._session.graph
        steps = self._step_list()
        version = self._steps_version
        self._variables = tables.filtered_variables(graph, session.variable_filter)
        edge, variable = session.selection
        record = None if edge is None else graph.edges.get(edge)
        gate = graph.gates.get(record.gate if record else 0)
        state = (
            version,
            session.stage,
            trace.position,
            session.variable_filter,
            session.breakpoints,
            self._assignment_version(),
        )
        chosen = variable or (record.variable if record else 0)
        states: dict[Table, TableState] = {
            "steps": TableState(len(steps), (version, session.breakpoints), steps.row_of(trace.position)),
            "variables": TableState(len(self._variables), state, tables.row_of(self._variables, chosen)),
        }
        if "source" in self.wanted:
            states["source"] = TableState(
                len(self._source_lines),
                hash(session.marks.core),
                tuple(n - 1 for n in gate.origin.lines[:_MOST_MARKED_LINES]) if gate else (),
            )
        if "stuck" in self.wanted:
            stuck = self._stuck_table()
            states["stuck"] = TableState(len(stuck), (state, session.stuck_order), stuck.row_of(edge, variable))
        return states

    def rows(self, table: Table, start: int, count: int) -> list[Row]:
        session, graph = self._session, self._session.graph
        if table == "steps":
            return self._step_list().rows(start, count, session.breakpoints)
        if table == "stuck":
            return self._stuck_table().rows(start, count)
        if table == "source":
            core = set(session.marks.core.lines if session.marks.core else ())
            indexes = range(len(self._source_lines))[start : start + count]
            return [self._source_lines.row(index, in_core=index + 1 in core) for index in indexes]
        variables = self._variables[start : start + count]
        # Only a graph that was read as such can have free variables, and looking for them is costly.
        free = set(graph.free_variables()) if "preprocess" not in session.document.statistics else set()
        values = session.marks.assignment or {}
        return [tables.variable_row(graph, variable, free, session.breakpoints, values) for variable in variables]

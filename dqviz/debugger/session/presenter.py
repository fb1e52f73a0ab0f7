"""Turns a session's state into frames, table rows and exports."""

import contextlib
import os
import pickle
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
    Listing,
    Motion,
    OnDemand,
    PictureChoice,
    Row,
    Selection,
    Table,
    TableState,
    spot_keys,
)
from dqviz.debugger.session.session import Session
from dqviz.debugger.storage.tab_record import TabRecord
from dqviz.debugger.storage.workspace import Workspace, write_workspace
from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Picture
from dqviz.drawing.figure import fitted
from dqviz.drawing.gates.layouts import Layouts
from dqviz.drawing.gates.overview import Overview
from dqviz.drawing.gates.picture import Highlights
from dqviz.drawing.gates.view import MOST_WHOLE, View, whole_view
from dqviz.drawing.illustrator import Illustrator, changed_edges, highlights_of, view_of_step
from dqviz.drawing.output.files import Page
from dqviz.drawing.prefix_picture import draw_prefix
from dqviz.explanations.parts import core_text
from dqviz.export import formula_text
from dqviz.formats.atomic import write_atomically
from dqviz.formats.errors import ExportError
from dqviz.formula.graph import ROOT
from dqviz.formula.notation import counted, pretty
from dqviz.formula.semantics import Semantics, TooLargeError
from dqviz.pipeline.document import EARLY_STAGES
from dqviz.pipeline.events import Solution
from dqviz.recovery.wording import sentence

# All of these are guesses.
_MOST_EDITABLE_EDGES = 5000  # Of a graph whose text the editor can check as one types.
_MOST_CULPRITS = 4  # Blamed edges that are forced into the view. More would crowd it.
_MOST_MOVING = 20  # Labels that one step sets in motion.
_MOST_MARKED_LINES = 200  # Of the selected gate, in the source.

_KINDS = {"circuit": "A design with black boxes", "game": "A safety game"}


class Presenter:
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
        view, blamed = replace(navigation.view, narrow=session.comparing), self._highlights.blamed_edges
        if not view.scopes and len(blamed) <= _MOST_CULPRITS:  # They may be inside a pattern, or on another page.
            view = replace(view, pinned=view.pinned | blamed)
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

    # What the window asks for besides frames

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

    def pages(self, choice: PictureChoice) -> list[Page]:
        if choice.view == "problem":
            return [self._problem_page(choice)]
        session, view, scopes = self._session, self._session.navigation.view, choice.view == "scopes"
        style = View(scopes=scopes, whole=choice.whole, names=choice.names, figure=choice.figure)
        if choice.steps:
            return self._illustrator.step_pages(*choice.steps, style, lambda: session.checkpoint("Drawing pages"))
        if choice.change:
            trace = session.document.trace
            with trace.visiting(trace.position):
                return [self._illustrator.change_page(trace.position, style)]
        if choice.whole:
            view = whole_view(session.graph, scopes=scopes)
        elif scopes != view.scopes:
            view = View(scopes=scopes)
        highlights = self._highlights if choice.marks else Highlights()
        view = replace(view, names=choice.names, figure=choice.figure)
        return [self._illustrator.page(session.stage, view, highlights)]

    def _problem_page(self, choice: PictureChoice) -> Page:
        session = self._session
        if choice.steps or choice.change:
            raise ExportError("Steps do not change the problem. Choose Scopes or Gates.")
        session.seek_problem()
        page = session.problem.page(session.graph, session.selection if choice.marks else None, whole=choice.whole)
        if page is None:
            raise ExportError("No circuit with black boxes was found in this formula.")
        return page._replace(picture=fitted(page.picture, choice.figure)) if choice.figure else page

    def export_formula(self, path: str) -> None:
        self._session.document.export(self._session.stage, path)

    def as_text(self) -> str:
        session = self._session
        if len(session.graph.edges) > _MOST_EDITABLE_EDGES:
            raise ExportError("This formula is too large for the editor. Export it as .dqbf instead.")
        return formula_text(session.graph, "dqbf", session.document.is_unsound_at(session.stage))

    def core_file(self, positions: tuple[int, ...]) -> tuple[str, str]:
        """Its extension and its text."""
        return core_text(self._session.document.input.formula, positions)

    def _workspace(self, draft: str | None, solution: Solution | None, tab: TabRecord) -> bytes:
        session, document = self._session, self._session.document
        view = {True: "scopes", False: "gates", None: ""}[session.navigation.prefers_scopes]
        steps = (session.stage, document.trace, session.breakpoints)
        choices = (view, session.problem.renamed, tab)
        return write_workspace(Workspace(session.source, document.options, *steps, draft, solution, *choices))

    def save(self, path: str, draft: str | None, solution: Solution | None, tab: TabRecord) -> None:
        write_atomically(path, self._workspace(draft, solution, tab))

    def autosave(self, path: str | None, draft: str | None, solution: Solution | None, tab: TabRecord) -> bytes:
        data = self._workspace(draft, solution, tab)
        if path:
            with contextlib.suppress(ExportError):  # The work is still in memory, and a real save will report it.
                write_atomically(path, data)
        return data

    def pickled_game(self) -> bytes:
        recovery = self._session.problem.recovery
        return pickle.dumps(recovery.problem if recovery else None)

    def pickled_states(self, revision: int, positions: list[int]) -> list[bytes]:
        """The graph at each of `positions`, for a solver process; none if the steps have changed since `revision`."""
        if revision != self._session.revision:
            return []
        trace, states = self._session.document.trace, []
        for position in positions:
            with trace.visiting(position):
                states.append(pickle.dumps(trace.graph.snapshot()))
        return states

    def semantics(self) -> tuple[str, Listing]:
        session = self._session
        try:
            semantics = Semantics(session.document.graph_at("nnf" if session.stage == "gates" else session.stage))
        except TooLargeError as error:
            raise ExportError(str(error)) from None
        skolem_rows, failing_rows = [], []
        for candidate in semantics.candidates():
            functions = list(map(semantics.describe, semantics.chosen, candidate))
            failing = semantics.counterexample(candidate)
            if failing is None:
                skolem_rows.append([*functions, "✓ Skolem function"])
            else:
                place = " ".join(
                    semantics.names[x] if value else f"¬{semantics.names[x]}" for x, value in failing.items()
                )
                failing_rows.append([*functions, f"✗ fails at {place}" if place else "✗ fails"])
        rows, good = skolem_rows + failing_rows, len(skolem_rows)
        verdict = "true" if good else "false"
        summary = f"{good:,} of {len(rows):,} candidates turn the formula into a tautology, so it is {verdict}."
        return summary, Listing([*(f"s({semantics.names[v]})" for v in semantics.chosen), "s(ψ)"], rows)

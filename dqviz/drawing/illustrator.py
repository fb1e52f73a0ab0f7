"""Pictures of a document's states, for the window and for `render` alike."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from dqviz.callbacks import ignore
from dqviz.drawing.figure import FigureSize, TooWideError, fits, fitted, panels, too_wide
from dqviz.drawing.gates.diagram import Diagram, build_diagram
from dqviz.drawing.gates.folding import folded_to_fit, folding_in_words
from dqviz.drawing.gates.layout import skeleton_of
from dqviz.drawing.gates.layouts import Layouts
from dqviz.drawing.gates.picture import Highlights, draw_graph
from dqviz.drawing.gates.view import View, view_around, whole_view
from dqviz.drawing.output.files import Page
from dqviz.drawing.scopes.page import draw_scopes
from dqviz.formats.errors import ExportError
from dqviz.formula.bits import including
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.names import label_of
from dqviz.formula.notation import pretty
from dqviz.localization.steps import Step
from dqviz.localization.wording import describe
from dqviz.pipeline.document import EARLY_STAGES, Document

MOST_PAGES = 300  # A guess at how long an export may take.
_MOST_PINNED = 3  # Edges that a step's view must show. A guess: more would crowd it.
_NARROWEST_PANEL = 330  # Points. Folding a picture to less would leave too little of it. A guess.
UNSOUND_CAPTION = "UNSOUND: a rule was forced"


def blame(steps: list[Step]) -> Highlights:
    """What the failed conditions of `steps` point at."""
    failed = [condition for step in steps for condition in step.conditions if not condition.holds]
    facts = [fact for condition in failed for fact in condition.facts if fact.to_blame]
    variables = 0
    for fact in facts:
        if not fact.edges or fact.label.startswith("shared"):
            variables |= fact.variables or 0
    for step in steps:
        if step.failed and step.failed.name == "proper":
            variables = including(variables, step.move.variable)
    return Highlights(blamed_edges=frozenset(edge for fact in facts for edge in fact.edges), blamed_variables=variables)


def changed_edges(step: Step) -> tuple[list[int], list[int]]:
    """The edges that the step's quantifier left, and those that it reached or that now lead elsewhere."""
    if step.move.rule == "separate":
        rewritten = [edit for edit in step.edits if edit.table == "edges" and edit.old and edit.new]
        return [], [step.move.edge, *(edit.key for edit in rewritten if edit.old.gate == step.gate)]
    left: list[int] = []
    reached: list[int] = []
    for table, key, old, new in step.edits:
        if table == "binders" and not (old and new):
            edge, variable = key
            if variable != step.move.variable:
                continue
            if new:
                reached.append(edge)
            else:
                left.append(edge)
        elif table == "edges" and old and new and (old.gate, old.variable) != (new.gate, new.variable):
            reached.append(key)
    return left, reached


def highlights_of(step: Step, *, before: bool = False) -> Highlights:
    left, reached = changed_edges(step)
    edges = (left if before else reached) or [step.focus]
    return replace(
        blame([step]), changed_edges=frozenset(edges), changed_gate=step.gate, moved_variable=step.move.variable
    )


class _Prepared(NamedTuple):
    step: Step | None  # This very step stands for the state that it leads to.
    order: object  # All else that the page depends on.
    page: Page


_PREPARED: WeakKeyDictionary[Document, _Prepared] = WeakKeyDictionary()


class Illustrator:
    def __init__(self, document: Document, layouts: Layouts) -> None:
        self._document, self._layouts = document, layouts
        self._ever_bound: dict[int, int] = {}
        self._surveyed = 0

    def _room_for_labels(self) -> dict[int, int]:
        steps, ever = self._document.trace.steps, self._ever_bound
        for step in steps[min(self._surveyed, len(steps) - 1) :]:
            for table, key, old, new in step.edits:
                if table == "edges" and old and new and old.bound != new.bound:
                    ever[key] = ever.get(key, 0) | old.bound | new.bound
        self._surveyed = len(steps)
        return ever

    def page(self, stage: str, view: View, highlights: Highlights) -> Page:
        prepared = _PREPARED.get(self._document)
        if prepared and prepared.step is self._last_step() and prepared.order == self._order(stage, view, highlights):
            return prepared.page
        return self._finished(self._drawn(stage, view, highlights), view.figure)

    def prepare(self, stage: str, view: View, highlights: Highlights) -> None:
        """Draw the page now, for whoever asks for the same in the same state of the document."""
        page = self.page(stage, view, highlights)
        _PREPARED[self._document] = _Prepared(self._last_step(), self._order(stage, view, highlights), page)

    def _last_step(self) -> Step | None:
        trace = self._document.trace
        return trace.steps[trace.position - 1] if trace.position else None

    def _order(self, stage: str, view: View, highlights: Highlights) -> object:
        room = {} if view.scopes else dict(self._room_for_labels())
        return view, highlights, stage, list(map(label_of, self._document.trace.graph.names)), room

    def _drawn(self, stage: str, view: View, highlights: Highlights) -> Page:
        """If it is for a figure, narrow enough for that."""
        size, graph = view.figure, self._document.graph_at(stage)
        page = self._as_it_is(stage, view, highlights)
        if size is None or fits(page.picture, size):
            return page
        if view.scopes:
            raise too_wide(page.picture, size, "Or fold the scopes: do not ask for all of them." if view.whole else "")

        def is_narrow(other: View) -> bool:
            return fits(self._as_it_is(stage, other, highlights).picture, size)

        folded = folded_to_fit(graph, view, highlights.changed_edges, is_narrow)
        if folded is None:
            raise too_wide(page.picture, size, "No folding makes it fit.")
        if not size.fold:
            advice = f"Or {folding_in_words(graph, view, folded)}: “fold what does not fit” (--fold) does that."
            raise too_wide(page.picture, size, advice)
        return self._as_it_is(stage, folded, highlights)

    def _as_it_is(self, stage: str, view: View, highlights: Highlights) -> Page:
        traced = stage not in EARLY_STAGES
        graph = self._document.graph_at(stage)
        if view.scopes:
            picture, diagram = draw_scopes(graph, view, highlights)
        else:
            diagram = build_diagram(graph, view, self._room_for_labels() if traced and not view.figure else {})
            layout = self._layouts.layout(skeleton_of(diagram))
            picture = draw_graph(diagram, layout, highlights, macrogates=traced)
        return Page(picture, diagram, macrogates=traced)

    def _finished(self, page: Page, size: FigureSize | None, caption: str = "") -> Page:
        picture = fitted(page.picture, size) if size else page.picture
        warning = UNSOUND_CAPTION if page.macrogates and self._document.trace.unsound else ""
        if warning:
            picture = picture.captioned(warning, "blame")
        if caption:
            picture = picture.captioned(caption)
        return page._replace(picture=picture, caption=f"{warning} {caption}".strip())

    def step_page(self, number: int, style: View) -> Page:
        """The state after step `number`, around what it changed, with the step in words below.

        Of `style`, only `whole`, `scopes`, `names` and `figure` count.
        """
        return self._finished(self._at_step(number, style), style.figure, self._caption(number, style))

    def change_page(self, number: int, style: View) -> Page:
        """The states before and after step `number` in one picture: side by side, where there is room."""
        trace, size = self._document.trace, style.figure
        if not 1 <= number <= len(trace.steps):
            raise ExportError("before and after are those of a step: take a step first")
        with trace.visiting(number):
            if not trace.steps[number - 1].applied:
                return self.step_page(number, style)
            half = size.halved() if size else None
            roomy = half is not None and half.room >= _NARROWEST_PANEL
            if half and not roomy:
                half = half._replace(fold=False)
            page = None
            if roomy or not style.scopes:
                with suppress(TooWideError):
                    page = self._both_states(number, replace(style, figure=half), side_by_side=True)
            if page is None or (size and not fits(page.picture, size)):
                page = self._both_states(number, style, side_by_side=False)
            return self._finished(page, size, self._caption(number, style))

    def _both_states(self, number: int, style: View, *, side_by_side: bool) -> Page:
        pages = {"Before": self._at_step(number, style, before=True), "After": self._at_step(number, style)}
        picture = panels([(title, page.picture) for title, page in pages.items()], side_by_side=side_by_side)
        diagram = Diagram.joined({title: page.diagram for title, page in pages.items() if page.diagram})
        return Page(picture, diagram, macrogates=True)

    def _at_step(self, number: int, style: View, *, before: bool = False) -> Page:
        trace = self._document.trace
        trace.seek(number)
        step = trace.steps[number - 1] if number else None
        targets = _targets(trace.graph, step) if step and before else []
        trace.seek(number - 1 if before else number)
        highlights = highlights_of(step, before=before) if step else Highlights()
        if style.whole:
            view = whole_view(trace.graph, scopes=style.scopes)
        elif step:
            view = view_of_step(trace.graph, step, highlights, scopes=style.scopes)
            if not style.scopes:
                still_there = [edge for edge in targets if edge in trace.graph.edges]
                view = replace(view, pinned=view.pinned.union(still_there[:_MOST_PINNED]))
        else:
            view = View(scopes=style.scopes)
        view = replace(view, names=style.names, figure=style.figure)
        return self._drawn(step.stage if step else "macrogates", view, highlights)

    def _caption(self, number: int, style: View) -> str:
        if not number:
            return ""
        step = self._document.trace.steps[number - 1]
        text = describe(self._document.trace.graph, step, pretty)
        if style.scopes or not style.names:  # The picture has no number for the caption to refer to.
            text = re.sub(rf"(?<![\w∀∃])g{step.gate}\b", "the marked gate", text)
        return f"Step {number:,}. {text}"

    def step_pages(self, first: int, last: int, style: View, checkpoint: Callable[[], object] = ignore) -> list[Page]:
        trace = self._document.trace
        last = min(last, len(trace.steps))
        if not 0 <= last - first < MOST_PAGES:
            raise ExportError(
                f"a range has 1 to {MOST_PAGES} steps, within the {len(trace.steps):,} recorded: choose another"
            )
        pages = []
        with trace.visiting(first):
            for number in range(first, last + 1):
                checkpoint()
                pages.append(self.step_page(number, style))
        return pages


def _targets(graph: QuantifierGraph, step: Step) -> list[int]:
    """After `step`: the edges that its quantifier reached. For one into a gate that was split off, its children."""
    made = {edit.key for edit in step.edits if edit.table == "gates" and not edit.old}
    targets: list[int] = []
    for edge in graph.edges.keys() & changed_edges(step)[1]:
        gate = graph.edges[edge].gate
        targets += graph.gates[gate].children if gate in made else [edge]
    return sorted(targets)


def view_of_step(graph: QuantifierGraph, step: Step, highlights: Highlights, *, scopes: bool) -> View:
    """Shows what `highlights` mark, in the state before or after `step`."""
    focus = step.focus if step.focus in graph.edges else ROOT
    changed = sorted(highlights.changed_edges & graph.edges.keys())[:_MOST_PINNED]
    blamed = highlights.blamed_edges & graph.edges.keys()
    if scopes:
        return View(scopes=True, pinned=frozenset({focus, *changed, *(blamed if len(blamed) <= _MOST_PINNED else ())}))
    gate = graph.gates.get(graph.edges[focus].gate)
    marked = (highlights.changed_edges | blamed).intersection(gate.children if gate else ())
    if changed and focus not in changed and marked.isdisjoint(changed):  # The change lies deeper than the children.
        return view_around(graph, changed[0])
    return view_around(graph, focus, marked)

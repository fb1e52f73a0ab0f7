"""Pictures of a document's states, for the window and for `render` alike."""

from collections.abc import Callable
from dataclasses import replace

from dqviz.callbacks import ignore
from dqviz.drawing.gates.diagram import build_diagram
from dqviz.drawing.gates.layout import skeleton_of
from dqviz.drawing.gates.layouts import Layouts
from dqviz.drawing.gates.picture import Highlights, draw_graph
from dqviz.drawing.gates.view import View, view_around, whole_view
from dqviz.drawing.output.files import Page
from dqviz.drawing.scopes.page import draw_scopes
from dqviz.formats.errors import ExportError
from dqviz.formula.bits import including
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.notation import pretty
from dqviz.localization.steps import Step
from dqviz.localization.wording import describe
from dqviz.pipeline.document import EARLY_STAGES, Document

MOST_PAGES = 300  # A guess at how long an export may take.
_MOST_PINNED = 3  # Edges that a step's view must show. A guess: more would crowd it.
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
        traced = stage not in EARLY_STAGES
        graph = self._document.graph_at(stage)
        if view.scopes:
            picture, diagram = draw_scopes(graph, view, highlights)
        else:
            diagram = build_diagram(graph, view, self._room_for_labels() if traced else {})
            layout = self._layouts.layout(skeleton_of(diagram))
            picture = draw_graph(diagram, layout, highlights, macrogates=traced)
        if traced and self._document.trace.unsound:
            return Page(
                picture.captioned(UNSOUND_CAPTION, "blame"), diagram, macrogates=traced, caption=UNSOUND_CAPTION
            )
        return Page(picture, diagram, macrogates=traced)

    def step_page(self, number: int, style: View) -> Page:
        """The state after step `number`, around what it changed, with the step in words below.

        Of `style`, only `whole`, `scopes` and `names` count.
        """
        trace = self._document.trace
        trace.seek(number)
        step = trace.steps[number - 1] if number else None
        highlights = highlights_of(step) if step else Highlights()
        if style.whole:
            view = whole_view(trace.graph, scopes=style.scopes)
        elif step:
            view = view_of_step(trace.graph, step, highlights, scopes=style.scopes)
        else:
            view = View(scopes=style.scopes)
        page = self.page(step.stage if step else "macrogates", replace(view, names=style.names), highlights)
        if step is None:
            return page
        caption = f"{number}. {describe(trace.graph, step, pretty)}"
        return page._replace(picture=page.picture.captioned(caption), caption=f"{page.caption} {caption}".strip())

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

"""Draws the next step's scopes while the user looks at this one's. A wrong guess costs only the drawing."""

from dataclasses import replace

from dqviz.debugger.session.session import Session
from dqviz.drawing.gates.layouts import Layouts
from dqviz.drawing.illustrator import Illustrator, highlights_of, view_of_step

_MOST_EDITS = 1000  # Of a step. Taking a larger one and taking it back would keep the next command waiting. A guess.


def look_ahead(session: Session, layouts: Layouts, *, backward: bool) -> None:
    trace, navigation = session.document.trace, session.navigation
    position = trace.position - 1 if backward else trace.position + 1
    if not (session.stepping and navigation.view.scopes and 1 <= position <= len(trace.steps)) or session.early_stage:
        return
    step, crossed = trace.steps[position - 1], trace.steps[max(position, trace.position) - 1]
    if len(crossed.edits) > _MOST_EDITS:
        return
    with trace.visiting(position):
        if not trace.graph.can_summarize():
            return
        highlights = replace(highlights_of(step), selected_variable=session.selection.variable)
        view = navigation.following(trace.graph, view_of_step(trace.graph, step, highlights, scopes=True))
        Illustrator(session.document, layouts).prepare(step.stage, replace(view, narrow=session.comparing), highlights)

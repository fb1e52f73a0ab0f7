"""Draws the next step while the user looks at this one. A wrong guess costs only the drawing."""

from dataclasses import replace

from dqviz.debugger.session.framer import view_to_draw
from dqviz.debugger.session.session import Session
from dqviz.drawing.illustrator import Illustrator, highlights_of, view_of_step

_MOST_EDITS = 1000  # Of a step. Taking a larger one and taking it back would keep the next command waiting. A guess.


def look_ahead(session: Session, illustrator: Illustrator, *, backward: bool) -> None:
    trace, navigation = session.document.trace, session.navigation
    position = trace.position - 1 if backward else trace.position + 1
    if not (session.stepping and 1 <= position <= len(trace.steps)) or session.early_stage:
        return
    step, crossed = trace.steps[position - 1], trace.steps[max(position, trace.position) - 1]
    if len(crossed.edits) > _MOST_EDITS:
        return
    with trace.visiting(position):
        if not trace.graph.can_summarize():
            return
        highlights = replace(highlights_of(step), selected_variable=session.selection.variable)
        around = view_of_step(trace.graph, step, highlights, scopes=navigation.view.scopes)
        view = view_to_draw(navigation.following(trace.graph, around), highlights, narrow=session.comparing)
        illustrator.prepare(step.stage, view, highlights)

"""A `Framer` that also answers queries: pictures, exports, workspaces and states to solve."""

import contextlib
import pickle
from dataclasses import replace

from dqviz.debugger.session.frame import (
    Listing,
    PictureChoice,
)
from dqviz.debugger.session.framer import Framer
from dqviz.debugger.storage.tab_record import TabRecord
from dqviz.debugger.storage.workspace import Workspace, write_workspace
from dqviz.drawing.figure import fitted
from dqviz.drawing.gates.picture import Highlights
from dqviz.drawing.gates.view import View, whole_view
from dqviz.drawing.output.files import Page
from dqviz.explanations.parts import core_text
from dqviz.export import formula_text
from dqviz.formats.atomic import write_atomically
from dqviz.formats.errors import ExportError
from dqviz.formula.semantics import Semantics, TooLargeError
from dqviz.pipeline.events import Solution

_MOST_EDITABLE_EDGES = 5000  # A guess at a graph whose text the editor can check as one types.


class Presenter(Framer):
    def pages(self, choice: PictureChoice) -> list[Page]:
        if choice.view == "problem":
            return [self._problem_page(choice)]
        session, view, scopes = self._session, self._session.navigation.view, choice.view == "scopes"
        style = View(scopes=scopes, whole=choice.whole, names=choice.names, figure=choice.figure)
        if choice.steps:
            return self._illustrator.step_pages(*choice.steps, style, lambda: session.checkpoint("Drawing pages"))
        if choice.change:
            return [self._illustrator.change_page(session.document.trace.position, style)]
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
        return formula_text(session.graph, "dqbf", unsound=session.document.is_unsound_at(session.stage))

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

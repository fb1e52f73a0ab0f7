"""What can be done with the explanation of a verdict."""

import os
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt

from dqviz.debugger.session.assignment import Skolem
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Session
from dqviz.explanations.findings import Findings
from dqviz.export import split_extension
from dqviz.formats.source import Source
from dqviz.gui.shell.exports import suggested_stem
from dqviz.gui.shell.files import Files
from dqviz.gui.shell.side import Side
from dqviz.gui.tab.document_tab import DocumentTab
from dqviz.gui.tab.places import Centre, Task

_LONGER_SECONDS = 300  # About as long as somebody waits at the screen.


def findings_of(tab: DocumentTab | None) -> Findings:
    state = tab.document.solve_state if tab else None
    return (state.findings if state else None) or Findings(None)


def _skolem(tab: DocumentTab) -> Skolem | None:
    functions = findings_of(tab).functions
    return Skolem(functions.certificate, functions) if functions else None


class Evidence:
    def __init__(self, files: Files, side: Side) -> None:
        self._files, self._side = files, side

    def _open(self, tab: DocumentTab, suffix: str, file: tuple[str, str]) -> DocumentTab:
        extension, text = file
        return self._files.open(
            Source(f"{os.path.basename(suggested_stem(tab.document, suffix))}.{extension}", text.encode())
        )

    def show_row(self, tab: DocumentTab, index: int) -> None:
        if (table := findings_of(tab).conflict) and index < len(table.values):
            tied = tuple(link.existential for link in table.links)
            tab.document.command(Call(Session.show_conflict_row, f"Row {index + 1}", table.values[index], tied))

    def show_values(self, tab: DocumentTab) -> None:
        if findings_of(tab).conflict:
            self.show_row(tab, 0)
        else:
            tab.document.command(Call(Session.show_values, _skolem(tab)))

    def flip_value(self, tab: DocumentTab) -> None:
        tab.document.command(Call(Session.flip_selection, _skolem(tab)))

    def open_function(self, tab: DocumentTab, index: int) -> None:
        if (functions := findings_of(tab).functions) and index < len(functions.listed):
            function = functions.listed[index]
            self._open(tab, f"-{function.existential}".replace(os.sep, "_"), ("dqbf", function.text))

    def mark_core(self, tab: DocumentTab) -> None:
        if core := findings_of(tab).core:
            tab.document.command(Call(Session.show_core, core))
            if core.lines:
                self._side.reveal("Source")
                self._side.source.show_line(core.lines[0])

    def open_core(self, tab: DocumentTab) -> None:
        if core := findings_of(tab).core:
            tab.document.query(Call(Presenter.core_file, core.positions), partial(self._open, tab, "-core"))

    def export_core(self, tab: DocumentTab) -> None:
        if core := findings_of(tab).core:
            ask = partial(self._files.exports(tab).ask_text, "Export Core", "-core")
            tab.document.query(Call(Presenter.core_file, core.positions), lambda file: ask(*file))

    def apply_mend(self, tab: DocumentTab) -> None:
        """In a new tab, which is solved at once. The file stays as it is until that tab is saved over it."""
        findings, old = findings_of(tab), tab.document
        if not (findings.mend and findings.mend.text and old.content and old.frame):
            return
        source, renamed = old.content.source, old.frame.bookmark.renamed
        extension, _ = split_extension(source.name)
        extension = "aag" if extension == "aig" else extension or "txt"  # The text is not binary.
        name = f"{suggested_stem(old, '-trimmed' if findings.verdict else '-mended')}.{extension}"
        mended = replace(source, name=name, data=findings.mend.text.encode())
        document = self._files.open_unsaved(mended, old.specification.path).document
        document.place.go_to(Task.VERDICT, Centre.PROBLEM if old.place.centre == Centre.PROBLEM else Centre.GRAPH)

        def solve() -> None:
            document.adjust(Call(Session.take_names, renamed))
            document.solve(certify=True)

        document.opened.connect(solve, Qt.ConnectionType.SingleShotConnection)

    def explain_for_longer(self, tab: DocumentTab) -> None:
        document = tab.document
        if (state := document.solve_state) and state.can_explain_more and document.content:
            document.solves.explain(document.content.source, state, _LONGER_SECONDS)

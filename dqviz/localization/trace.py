"""A recorded sequence of steps over one graph, which can be moved through and branched by hand."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from dqviz.formula.graph import QuantifierGraph
from dqviz.localization.eliminate import eliminate
from dqviz.localization.localize import localize
from dqviz.localization.rules.table import perform
from dqviz.localization.steps import Move, Step
from dqviz.options import Options

ALGORITHMS = {"localize": localize, "eliminate": eliminate}


class _Branch(NamedTuple):
    """The steps from `start` on, as they were before or after a manual step."""

    start: int
    steps: list[Step]
    finished: dict[str, int]
    position: int


class Trace:
    def __init__(self, graph: QuantifierGraph) -> None:
        self.graph = graph
        self.steps: list[Step] = []
        self.position = 0  # How many of the steps the graph has taken.
        self.finished: dict[str, int] = {}  # The position at which each stage ended.
        self._undone: list[_Branch] = []
        self._replaced: list[_Branch] = []
        self._first_unsound: int | None = None

    def seek(self, position: int) -> None:
        position = max(0, min(position, len(self.steps)))
        while self.position < position:
            self.graph.redo(self.steps[self.position].edits)
            self.position += 1
        while self.position > position:
            self.position -= 1
            self.graph.undo(self.steps[self.position].edits)

    @contextmanager
    def visiting(self, position: int) -> Iterator[None]:
        here = self.position
        self.seek(position)
        try:
            yield
        finally:
            self.seek(here)

    @property
    def localized_position(self) -> int:
        """Where Localize ends, as far as it is recorded."""
        return self.finished.get("localize", len(self.steps))

    def append(self, step: Step) -> None:
        """Record a step that the graph, standing at the end, has just taken."""
        self.steps.append(step)
        self.position += 1
        if self._first_unsound is None and step.move.forced and step.unsound:
            self._first_unsound = self.position

    def run(self, stage: str, options: Options) -> Iterator[Step]:
        """Let the algorithm carry on from the last step. Stopping early keeps the steps so far."""
        self.seek(len(self.steps))
        self._undone.clear()
        for step in ALGORITHMS[stage](self.graph, options):
            self.append(step)
            yield step
        self.finished[stage] = self.position

    @property
    def unsound(self) -> bool:
        """Whether the present state comes after a forced step."""
        return self._first_unsound is not None and self._first_unsound <= self.position

    @property
    def stage(self) -> str:
        return self.steps[self.position - 1].stage if self.position else "macrogates"

    def apply(self, move: Move, options: Options | None = None) -> Step:
        """Try `move` here. If it applies, it replaces the later steps until it is undone."""
        stage = "eliminate" if self.stage == "eliminate" else "localize"
        step = perform(self.graph, move._replace(manual=True), stage, options)
        if step.applied:
            self.graph.undo(step.edits)
            finished = self._finished_before(stage)
            self._replaced.append(self._switch(_Branch(self.position, [step], finished, self.position + 1)))
            self._undone.clear()
        return step

    def forget_automatic_steps(self) -> None:
        """Drop the steps after the last manual one, to take them anew."""
        kept = max((number for number, step in enumerate(self.steps, 1) if step.move.manual), default=0)
        self.seek(min(self.position, kept))
        del self.steps[kept:]
        self.finished = self._finished_before(self.steps[-1].stage if kept else "localize")
        self._undone.clear()

    def _finished_before(self, stage: str) -> dict[str, int]:
        return {name: end for name, end in self.finished.items() if (name, stage) == ("localize", "eliminate")}

    def remember_manual_steps(self) -> None:
        """Make the manual steps of a loaded trace undoable."""
        for index, step in enumerate(self.steps):
            if step.move.manual:
                self._replaced.append(_Branch(index, [], self._finished_before(step.stage), index))

    @property
    def can_undo(self) -> bool:
        return bool(self._replaced)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def undo(self) -> None:
        if self._replaced:
            self._undone.append(self._switch(self._replaced.pop()))

    def redo(self) -> None:
        if self._undone:
            self._replaced.append(self._switch(self._undone.pop()))

    def _switch(self, branch: _Branch) -> _Branch:
        present = _Branch(branch.start, self.steps[branch.start :], self.finished, self.position)
        self.seek(branch.start)
        self.steps[branch.start :] = branch.steps
        self.finished = dict(branch.finished)
        self._first_unsound = next(
            (n for n, step in enumerate(self.steps, 1) if step.move.forced and step.unsound), None
        )
        self.seek(branch.position)
        return present

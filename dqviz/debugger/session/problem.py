"""The problem behind a session's formula: finding it, naming its parts, and drawing a design."""

from dqviz.debugger.session.frame import Blamed, Renamable, Selection
from dqviz.debugger.storage.renamed import Renamed
from dqviz.drawing.output.files import Page
from dqviz.drawing.problem.marks import Marks
from dqviz.drawing.problem.outline import Outline
from dqviz.drawing.problem.picture import draw_design
from dqviz.formula.bits import members
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.names import label_of
from dqviz.pipeline.document import Document
from dqviz.problems.design import Box, Design
from dqviz.recovery.recover import Recovery, recover
from dqviz.recovery.renaming import first_name, rename, show_names

_MOST_EDGES_RECOGNIZED_AT_ONCE = 30_000  # That takes about a tenth of a second. A larger formula waits to be asked.


def _any_label(names: list[str]) -> bool:
    return any(label_of(name) != name for name in names)


class ProblemState:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._found: Recovery | None = None
        self._outline: Outline | None = None
        self.recovery: Recovery | None = None  # With the user's names. None until it has been sought.
        self.renamed = Renamed()
        self.version = 0  # Changes with the labels.
        self.blamed = Blamed()
        self.whole = False
        self.has_labels = _any_label(document.trace.graph.names)
        is_small = document.statistics["input"].sizes["edges"] <= _MOST_EDGES_RECOGNIZED_AT_ONCE
        if is_small or document.input.problem:
            self.seek()

    @property
    def kind(self) -> str:
        return self.recovery.kind if self.recovery else ""

    def seek(self) -> None:
        if self._found is None:
            self._label()

    def take_names(self, renamed: Renamed) -> None:
        if renamed != self.renamed:
            self.renamed = renamed
            self._label()

    def _label(self) -> None:
        document = self._document
        if self._found is None:
            self._found = recover(document.input)
            self._found.names = list(self._found.names)  # It may be the input's own list, which is about to change.
        self.recovery, self._outline = rename(self._found, self.renamed.variables, self.renamed.boxes), None
        show_names(self.recovery, *document.name_lists())
        self.has_labels = _any_label(document.trace.graph.names)
        self.version += 1

    def _design(self) -> Design | None:
        problem = self.recovery.problem if self.recovery else None
        return problem if isinstance(problem, Design) else None

    def _box_of(self, name: str) -> Box | None:
        design = self._design()
        if design is None:
            return None
        return next((box for box in design.boxes if any(design.names[y] == name for y in box.outputs)), None)

    def variable_of(self, box_name: str) -> str:
        """The name of a box's first output. Empty if there is no such box."""
        design = self._design()
        boxes = [box for box in design.boxes if box_name in (box.name, first_name(box))] if design else []
        return design.names[boxes[0].outputs[0]] if design and boxes and boxes[0].outputs else ""

    def renamable(self, name: str) -> list[Renamable]:
        """The variable `name`, and the box whose output it is."""
        if not name:
            return []
        box, variable = self._box_of(name), Renamable("variables", str(name), label_of(name))
        return [variable, Renamable("boxes", str(first_name(box)), str(box.name))] if box else [variable]

    def is_taken(self, part: Renamable, new: str) -> bool:
        if part.kind == "boxes":
            design = self._design()
            return design is not None and any(b.name == new and first_name(b) != part.key for b in design.boxes)
        return any(label_of(name) == new and name != part.key for name in self._document.trace.graph.names)

    def page(self, graph: QuantifierGraph, selection: Selection | None, *, whole: bool = False) -> Page | None:
        """A design's block diagram. Without a selection it has no marks at all."""
        design = self._design()
        if design is None:
            return None
        self._outline = self._outline or Outline(design)
        marks = Marks() if selection is None else self._marks(graph, selection)
        return draw_design(self._outline, marks, whole=whole or self.whole)

    def _marks(self, graph: QuantifierGraph, selection: Selection) -> Marks:
        edge, variable = selection
        record = None if edge is None else graph.edges[edge]
        variable = variable or (record.variable if record else 0)
        covers = edge is not None and record is not None and record.gate and graph.can_summarize()
        support = graph.below(edge).support if covers and edge is not None else 0

        def now_called(box: str) -> str:
            return self.renamed.boxes.get(box, box)

        return Marks(
            selected=frozenset([graph.names[variable]] if variable else []),
            covered=frozenset(graph.names[each] for each in members(support)),
            blamed_boxes=frozenset(map(now_called, self.blamed.boxes)),
            blamed_outputs=frozenset(self.blamed.outputs),
            needs=tuple((now_called(box), signal) for box, signal in self.blamed.needs),
        )

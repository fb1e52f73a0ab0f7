"""Fits the tree of scopes on one screen, with as little folding as that allows."""

from bisect import bisect_left
from contextlib import suppress

from dqviz.drawing.canvas.blocks import Block
from dqviz.drawing.canvas.picture import Picture
from dqviz.drawing.dependency_key import DependencyKey
from dqviz.drawing.figure import BORDER
from dqviz.drawing.gates.diagram import Diagram
from dqviz.drawing.gates.picture import Highlights
from dqviz.drawing.gates.view import View
from dqviz.drawing.scopes.picture import ScopesArtist
from dqviz.drawing.scopes.texts import ScopeTexts
from dqviz.drawing.scopes.tree import Folding, ScopeTrees, TooManyStationsError, foldings
from dqviz.formats.errors import ExportError
from dqviz.formula.graph import QuantifierGraph

_WIDTH, _HEIGHT, _MARGIN = 940, 470, 10  # With the margins, what the graph has of a 1280×720 window.
_MOST_STATIONS = 44  # A guess at the most that could fit, to give up on a folding early.
_MOST_NAMES = (300, 60, 12)  # Of existentials in one label or box, before they are only counted.
_TRIED_IN_TURN = 5  # Of the foldings. Among the later ones, more folding gives a smaller picture.
_OVERHANG = 1.04  # A picture may be this much too wide, rather than be folded further. A guess.


def draw_scopes(graph: QuantifierGraph, view: View, highlights: Highlights) -> tuple[Picture, Diagram]:
    """The diagram has the same labels and boxes, for Graphviz."""
    if not graph.can_summarize():
        raise ExportError("this formula is too large for the scopes view: use the gates view")
    fitter = _Fitter(graph, view, highlights)
    page, diagram = fitter.draw(Folding(existentials=0, depth=1), _MOST_NAMES[0]) if view.whole else fitter.best()
    return page.picture(_MARGIN), diagram


class _Fitter:
    def __init__(self, graph: QuantifierGraph, view: View, highlights: Highlights) -> None:
        self._graph = graph
        self._trees, self._key = ScopeTrees(graph, view), DependencyKey(graph)
        self._texts = ScopeTexts(graph, self._key, {highlights.selected_variable, highlights.moved_variable})
        self._artist = ScopesArtist(graph, self._key, self._texts, highlights)
        self._fitting: dict[tuple[Folding, int], tuple[Block, Diagram] | None] = {}
        self._width = _WIDTH / 2 if view.narrow else _WIDTH
        self._widest = self._width * _OVERHANG
        if view.figure:
            self._width = self._widest = view.figure.room - 2 * BORDER

    def draw(self, folding: Folding, names: int, most_stations: int = 0) -> tuple[Block, Diagram]:
        chain = self._trees.build(folding, most_stations or len(self._graph.edges) + 1)
        self._texts.most_names = names
        page = self._artist.page(chain, self._width, _HEIGHT, detailed=folding.depth > 0, must_fit=most_stations > 0)
        return page, self._artist.diagram

    def _if_it_fits(self, folding: Folding, names: int) -> tuple[Block, Diagram] | None:
        key = (folding, names)
        if key not in self._fitting:
            self._fitting[key] = None
            with suppress(TooManyStationsError):
                page, diagram = self.draw(*key, _MOST_STATIONS // max(folding.depth, 1))
                if page.height <= _HEIGHT and page.width <= self._widest:
                    self._fitting[key] = page, diagram
        return self._fitting[key]

    def _least_folding(self, names: int) -> Folding | None:
        def fits(folding: Folding) -> bool:
            return self._if_it_fits(folding, names) is not None

        choices = foldings(self._graph)
        found = next(filter(fits, choices[:_TRIED_IN_TURN]), None)
        if found is None and fits(choices[-1]):
            # The first that fits, since False sorts before True.
            found = choices[bisect_left(choices, x=True, lo=_TRIED_IN_TURN, key=fits)]
        return found

    def best(self) -> tuple[Block, Diagram]:
        for names in _MOST_NAMES:
            folding = self._least_folding(names)
            drawn = self._if_it_fits(folding, names) if folding else None
            if drawn:
                return drawn
        return self.draw(foldings(self._graph)[-1], _MOST_NAMES[-1])

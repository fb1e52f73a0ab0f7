"""The view Problem, in the place of the graph: a design's block diagram, or the play of a game."""

from functools import partial

from dqviz.debugger.session.board import Board
from dqviz.debugger.session.frame import Blamed, Frame
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Session
from dqviz.debugger.storage.renamed import Renamed
from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Picture, Text, text_width
from dqviz.explanations.findings import Findings
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.tab.places import Centre, Task

_NOTE_SIZE = 12


class ProblemView(Canvas):
    def __init__(self, document: OpenDocument) -> None:
        super().__init__("The problem behind the formula", readable_scale=0.6, largest_fit=1.3)
        self._document = document
        self._selected_name, self._renamed = "", Renamed()  # As the game's process knows them.
        for signal in (document.framed, document.place.changed, document.game.changed, document.solve_changed):
            signal.connect(self._refresh)

    def takes(self, link: links.Link) -> bool:
        """Follows a link that is about the play, and says whether it was one."""
        frame = self._document.frame
        if isinstance(link, links.ToVariable) or not (frame and frame.kind == "game"):
            return False
        self._document.game.send(Call(Board.follow, link))
        return True

    def _refresh(self) -> None:
        document, frame = self._document, self._document.frame
        in_sight = document.place.centre == Centre.PROBLEM
        document.want("problem", wanted=in_sight)
        if not (in_sight and frame):
            return
        if frame.kind == "other":
            document.place.show(Centre.GRAPH)
            document.noticed.emit("No circuit with black boxes and no safety game was found in this formula.")
            return
        if frame.kind != "game":
            self._show_design(frame)
        else:
            self._show_game(frame)

    def _show_design(self, frame: Frame) -> None:
        document, state = self._document, self._document.solve_state
        blamed = (
            _blamed(state.findings) if state and state.findings and document.place.task == Task.VERDICT else Blamed()
        )
        if blamed != frame.blamed:
            document.adjust(Call(Session.show_blame, blamed), key="blame")
        if frame.problem:
            self.set_picture(frame.problem)
        elif not self.picture.spots:
            self.set_picture(_note("Looking for the problem…"))

    def _show_game(self, frame: Frame) -> None:
        document, game = self._document, self._document.game
        if not game.is_wanted:
            game.is_wanted, self._selected_name, self._renamed = True, "", frame.bookmark.renamed
            document.query(Call(Presenter.pickled_game), partial(game.begin, options=frame.options), title="")
        if game.shown and frame.bookmark.renamed != self._renamed:
            self._renamed = frame.bookmark.renamed
            document.query(Call(Presenter.pickled_game), lambda pickled: game.send(Call(Board.relabel, pickled)))
        if game.shown and frame.bookmark.selected_name != self._selected_name:
            self._selected_name = frame.bookmark.selected_name
            game.send(Call(Board.select, self._selected_name))
        if game.shown:
            self.set_picture(game.shown.picture)
        else:
            self.set_picture(_note(f"{game.failure} Restart tries again." if game.failure else "Solving the game…"))


def _blamed(findings: Findings) -> Blamed:
    needs, hopeless = (findings.needs.pairs, findings.needs.hopeless) if findings.needs else (None, None)
    blames = [blame for blame in (findings.blame, hopeless) if blame]
    return Blamed(
        boxes=tuple(box.name for blame in blames for box in blame.boxes),
        outputs=tuple(output.name for blame in blames for output in blame.outputs),
        needs=tuple((need.box.name, need.signal.name) for need in needs or ()),
    )


def _note(text: str) -> Picture:
    width = text_width(text, _NOTE_SIZE) + 40
    return Picture(width, 40, [Text(width / 2, 20, text, _NOTE_SIZE, "muted")])

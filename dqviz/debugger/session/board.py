"""A game being played. It has a process of its own, since finding the best moves takes as long as a solve."""

import pickle
from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import NamedTuple

from dqviz.debugger.session.frame import PictureChoice
from dqviz.debugger.session.messages import Answer, Failure, Query, Reply
from dqviz.drawing.canvas.picture import Picture
from dqviz.drawing.figure import fitted
from dqviz.drawing.links import Link
from dqviz.drawing.output.files import Page
from dqviz.drawing.timing import RewindTo, ShowSteps, TimingView, ToggleMove, ToggleSignals, draw_timing
from dqviz.formula.types import Variable
from dqviz.options import Options
from dqviz.play.match import Match, NoPlayError, Position
from dqviz.problems.game import SafetyGame
from dqviz.processes.children import Pipe


class Shown(NamedTuple):
    position: Position
    picture: Picture
    is_won: bool | None  # By the controller, from the start.


class Board:
    def __init__(self, game: SafetyGame, options: Options) -> None:
        self._game, self._match = game, Match(game, options)
        self._view = TimingView()
        self._selected: Variable = 0

    def shown(self) -> Shown:
        position = self._match.position()
        opening = self._match.opening_outlook
        is_won = opening.safe_steps == inf if opening.is_lost or opening.safe_steps == inf else None
        return Shown(position, draw_timing(position, self._view, self._selected), is_won)

    def move(self, change: Callable[[Match], None]) -> Shown:
        change(self._match)
        self._view = replace(self._view, first=None)
        return self.shown()

    def follow(self, link: Link) -> Shown:
        match link:
            case ToggleMove(variable):
                self._match.toggle(variable)
            case RewindTo(steps):
                return self.move(lambda match: match.rewind(steps))
            case ShowSteps(first):
                self._view = replace(self._view, first=first)
            case ToggleSignals():
                self._view = replace(self._view, unfolded=not self._view.unfolded)
        return self.shown()

    def select(self, name: str) -> Shown:
        self._selected = self._game.names.index(name) if name in self._game.names else 0
        return self.shown()

    def relabel(self, pickled_game: bytes) -> Shown:
        self._game.names[:] = pickle.loads(pickled_game).names
        return self.shown()

    def pages(self, choice: PictureChoice) -> list[Page]:
        view = replace(self._view, whole=choice.whole, whole_flag="“All of it”")
        picture = draw_timing(self._match.position(), view, self._selected if choice.marks else 0)
        return [Page(fitted(picture, choice.figure) if choice.figure else picture)]


def serve_board(pipe: Pipe[Reply], pickled_game: bytes, options: Options) -> None:
    """Answers queries of a `Board`. Stop is not heeded, so it ends this process."""
    board = None
    while True:
        try:
            question = pipe.recv()
        except EOFError:
            return
        if isinstance(question, Query):
            try:
                board = board or Board(pickle.loads(pickled_game), options)
                pipe.send(Answer(question.call.on(board)))  # type: ignore[arg-type]
            except NoPlayError as error:
                pipe.send(Failure(error))

"""What the window asks of a session's process, and what it hears back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from dqviz.debugger.session.frame import Bookmark, OnDemand
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Session
from dqviz.drawing.canvas.picture import Picture
from dqviz.formats.source import Source
from dqviz.options import Options

_Owner = TypeVar("_Owner", contravariant=True)
_Result = TypeVar("_Result")
_Arguments = ParamSpec("_Arguments")


class Call(Generic[_Owner, _Result]):
    """A method and its arguments, such as `Call(Session.seek, 5)`, to be called in another process."""

    def __init__(
        self,
        method: Callable[Concatenate[_Owner, _Arguments], _Result],
        *arguments: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> None:
        self._method: Callable[..., _Result] = method
        self._arguments, self._keywords = arguments, keywords

    def on(self, owner: _Owner) -> _Result:
        return self._method(owner, *self._arguments, **self._keywords)


@dataclass(frozen=True)
class Open:
    """A workspace brings its own options, unless a lost session is being restored at `bookmark`."""

    origin: str | Source
    options: Options
    bookmark: Bookmark | None = None


@dataclass(frozen=True)
class Command:
    """Changes the session, and is answered with a frame."""

    call: Call[Session, None] | None
    wanted: frozenset[OnDemand]


@dataclass(frozen=True)
class Query(Generic[_Result]):
    call: Call[Presenter, _Result]


@dataclass(frozen=True)
class Lint:
    text: str


class Stop:
    """May come at any time."""


@dataclass(frozen=True)
class Answer:
    value: object


@dataclass(frozen=True)
class Progress:
    text: str


@dataclass(frozen=True)
class Preview:
    """Of a large file, while it is being opened."""

    picture: Picture


class Stopping:
    """Stop was heard, and an answer follows."""


@dataclass(frozen=True)
class Failure:
    error: Exception


class StoppedError(Exception):
    pass


class SessionBugError(Exception):
    """An unexpected exception in the session's process; the text is its traceback."""


Question = Open | Command | Query[Any] | Lint
Reply = Answer | Progress | Preview | Stopping | Failure

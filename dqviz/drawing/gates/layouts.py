"""Lays diagrams out in a child process, with a cache and a time limit."""

from collections.abc import Callable

from dqviz.callbacks import never
from dqviz.drawing.gates.layout import Layout, Skeleton, dot_layout, layered_layout
from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import OUT_OF_TIME, STOPPED, Ending
from dqviz.processes.waiting import Limits, deadline_in, wait_for

_MOST_SECONDS = 2.0  # A guess at how long a person will wait for a better picture.
_MOST_ARROWS_FOR_DOT = 2500  # Beyond this dot would only run into the time limit.
_CACHED = 200  # Layouts. A guess at how far a person steps back.


def _serve(pipe: Pipe[Layout]) -> None:
    dot_layout(Skeleton(((1, 1),), ()))  # Loads Graphviz while the parent still reads its file.
    while True:
        skeleton = pipe.recv()
        if not isinstance(skeleton, Skeleton):
            return
        pipe.send(dot_layout(skeleton))


class Layouts:
    def __init__(self, cancelled: Callable[[], bool] = never, *, expected: bool = True) -> None:
        """If layouts are `expected`, Graphviz is loaded ahead of the first."""
        self._cancelled = cancelled
        self.failure = ""  # Why dot last failed, until whoever reports it clears it.
        self._cache: dict[Skeleton, Layout] = {}
        self._child: Child[Layout] | None = Child(_serve) if expected else None

    def layout(self, skeleton: Skeleton) -> Layout:
        """Falls back to the cheap method if dot is slow, crashes or is cancelled."""
        layout = self._cache.pop(skeleton, None) or self._by_dot(skeleton) or layered_layout(skeleton)
        self._cache[skeleton] = layout
        if len(self._cache) > _CACHED:
            del self._cache[next(iter(self._cache))]
        return layout

    def _by_dot(self, skeleton: Skeleton) -> Layout | None:
        if len(skeleton.arrows) > _MOST_ARROWS_FOR_DOT or self._cancelled():
            return None
        try:
            self._child = self._child or Child(_serve)
        except OSError as error:
            self.failure = f"Graphviz could not be started ({error}); a simpler layout is used."
            return None
        self._child.send(skeleton)
        layout = wait_for(self._child, Limits(deadline_in(_MOST_SECONDS), cancelled=self._cancelled))
        if not isinstance(layout, Ending):
            return layout
        if layout not in (OUT_OF_TIME, STOPPED):
            self.failure = f"Graphviz {layout.predicate}; a simpler layout is used."
        self.close()
        return None

    def close(self) -> None:
        if self._child:
            self._child.kill()
        self._child = None

"""Lays diagrams out in a child process, with a cache and a time limit."""

import time
from collections.abc import Callable

from dqviz.callbacks import never
from dqviz.drawing.gates.layout import Layout, Skeleton, dot_layout, layered_layout
from dqviz.processes.children import Child, ChildDiedError, Pipe

_MOST_SECONDS = 2.0
_MOST_ARROWS_FOR_DOT = 2500  # Beyond this dot would only run into the time limit.
_CACHED = 200


def _serve(pipe: Pipe[Layout]) -> None:
    dot_layout(Skeleton(((1, 1),), ()))  # Loads Graphviz while the parent still reads its file.
    while isinstance(skeleton := pipe.recv(), Skeleton):
        pipe.send(dot_layout(skeleton))


class Layouts:
    def __init__(self, cancelled: Callable[[], bool] = never) -> None:
        self._cancelled = cancelled
        self.failure = ""  # Why dot last failed, until whoever reports it clears it.
        self._cache: dict[Skeleton, Layout] = {}
        self._child: Child[Layout] | None = Child(_serve)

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
        deadline = time.monotonic() + _MOST_SECONDS
        try:
            child = self._child = self._child or Child(_serve)
            child.send(skeleton)
            while time.monotonic() < deadline and not self._cancelled():
                if child.connection.poll(0.02):
                    return child.receive()
        except (ChildDiedError, OSError) as error:
            self.failure = f"Graphviz {str(error).splitlines()[0]}; a simpler layout is used."
        self.close()
        return None

    def close(self) -> None:
        if self._child:
            self._child.kill()
        self._child = None

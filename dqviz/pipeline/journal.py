"""Passes an engine's actions on to the parent, without slowing the engine down."""

import time
from collections.abc import Callable, Sequence
from itertools import islice

from dqviz.engines.outcome import Action
from dqviz.formula.bits import members
from dqviz.pipeline.events import Acted

_SENT_SINGLY = 300  # Of each kind. About as many as a person scrolls through.
_FOLDING_SECONDS = 0.05  # The window shows no finer time.
_MOST_NAMES = 24  # About a line's worth.


class Journal:
    """An engine may vanish into C code until it is killed, so an action that doubles a size is sent at once."""

    def __init__(self, names: Sequence[str], send: Callable[[Acted], object]) -> None:
        self.names, self._send = names, send
        self._waiting: dict[str, tuple[Action, int]] = {}
        self._sent: dict[str, int] = {}
        self._largest = 0
        self._due = 0.0

    def report(self, action: Action) -> None:
        kind, size = action.kind, max(action.sizes.values(), default=0)
        _, repeats = self._waiting.pop(kind, (action, 0))
        self._waiting[kind] = action, repeats + 1
        if self._sent.get(kind, 0) < _SENT_SINGLY or size > 2 * self._largest or time.monotonic() >= self._due:
            self._largest = max(self._largest, size)
            self.flush()

    def flush(self) -> None:
        for kind, (action, repeats) in self._waiting.items():
            # An engine's own variables have no name.
            named = (v for v in members(action.variables) if v < len(self.names) and self.names[v])
            names = tuple(self.names[v] for v in islice(named, _MOST_NAMES))
            self._send(Acted(kind, action.sizes, names, repeats))
            self._sent[kind] = self._sent.get(kind, 0) + 1
        self._waiting.clear()
        self._due = time.monotonic() + _FOLDING_SECONDS

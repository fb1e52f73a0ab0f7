"""Our own verdict on a candidate. One that contradicts the solver counts only once its certificate is checked."""

import time

from dqviz.formats.source import Source
from dqviz.processes.children import Child, Pipe
from dqviz.processes.waiting import Limits, wait_for

# A full solve starts four processes or more, which takes longer than one engine needs for most candidates.
_QUICK_SECONDS = 1.5  # A guess. Nobody cancels the quick way, since its child would have to start afresh.
_MOST_QUICK_BYTES = 200_000  # A guess at what is read and preprocessed in a part of that time.


class Referee:
    def __init__(self) -> None:
        self.child: Child[bool | None] | None = None  # Decides one small candidate after another.

    def truth(self, source: Source, limits: Limits, *, claimed: bool) -> bool | None:
        """None if it cannot be decided, or if it is not as `claimed` and that cannot be checked."""
        if len(source.data) <= _MOST_QUICK_BYTES:
            if self.child is None:
                self.child = Child(_serve)
                wait_for(self.child, Limits(limits.deadline))  # Its imports are not the first candidate's to pay for.
            self.child.send((source, claimed))
            answer = wait_for(self.child, Limits(time.monotonic() + _QUICK_SECONDS, limits.megabytes))
            if isinstance(answer, bool):
                return answer
            self.close()
        from dqviz.shrinking.deciding import raced_truth

        return raced_truth(source, limits, claimed=claimed)

    def close(self) -> None:
        if self.child:
            self.child.kill()
            self.child = None


def _serve(pipe: Pipe[bool | None]) -> None:
    from dqviz.shrinking.deciding import quick_truth  # Here, so that a worker that needs no verdict starts quickly.

    pipe.send(None)
    while True:
        request = pipe.recv()
        assert isinstance(request, tuple)
        source, claimed = request
        pipe.send(quick_truth(source, claimed=claimed))

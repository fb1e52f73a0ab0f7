"""How work ended that gave no answer."""

from dataclasses import dataclass
from enum import Enum, auto


class Cause(Enum):
    STOPPED = auto()
    TIME = auto()
    MEMORY = auto()
    GAVE_UP = auto()
    CRASH = auto()


@dataclass(frozen=True)
class Ending:
    """Programs look at the cause. The words are for people, and may change."""

    cause: Cause
    predicate: str  # Completes a sentence about the worker, as in "the checker reached the time limit".
    traceback: str = ""

    def reason(self, worker: str) -> str:
        """The limits that all workers share are no one worker's fault."""
        if self.cause is Cause.STOPPED:
            return "stopped"
        if self.cause is Cause.TIME:
            return "the time limit was reached"
        return f"{worker} {self.predicate}"


STOPPED = Ending(Cause.STOPPED, "was stopped")
OUT_OF_TIME = Ending(Cause.TIME, "reached the time limit")


def over_memory_limit(megabytes: float) -> Ending:
    return Ending(Cause.MEMORY, f"reached the memory limit of {megabytes:.0f} MB")

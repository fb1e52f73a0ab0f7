"""A safety game. In each step the environment sets the inputs, and then the controller sets the controls."""

from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.formula.circuit import FALSE, Circuit
from dqviz.formula.types import Literal, Variable


class Latch(NamedTuple):
    state: Variable
    next_state: Variable  # The universal that stands for its value in the next step.
    initial: bool | None  # None leaves it to the environment.
    next: Literal


@dataclass
class SafetyGame:
    """The controller wins if `error` never holds. Literals are in `circuit`, over inputs, controls and states."""

    names: list[str] = field(default_factory=lambda: [""])  # By variable, as in a prefix.
    circuit: Circuit = field(default_factory=Circuit)
    inputs: list[Variable] = field(default_factory=list)
    controls: list[Variable] = field(default_factory=list)
    latches: list[Latch] = field(default_factory=list)
    error: Literal = FALSE
    winning: tuple[Variable, ...] = ()  # "The state is winning", and the same of the next one. None without latches.

    def roles(self) -> dict[Variable, str]:
        """Any other variable of the formula is a gate."""
        roles = dict.fromkeys(self.inputs, "input")
        roles.update(dict.fromkeys(self.controls, "control"))
        roles.update({latch.state: "state" for latch in self.latches})
        roles.update({latch.next_state: "next" for latch in self.latches})
        roles.update(dict.fromkeys(self.winning, "winning"))
        return roles

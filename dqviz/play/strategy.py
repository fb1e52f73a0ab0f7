"""What a match asks of a method that finds the best moves. States and moves are the sets of variables that are 1."""

from math import inf
from typing import NamedTuple, Protocol

from dqviz.formula.bits import has, mask_of
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.problems.game import SafetyGame


class NoPlayError(Exception):
    """Its text is a sentence for the user."""


class Outlook(NamedTuple):
    safe_steps: float  # For so many the controller can avoid the error. Infinite if it wins.
    exact: bool  # Otherwise time ran out, and there may be more.

    @property
    def is_lost(self) -> bool:
        return self.exact and self.safe_steps < inf


class Strategy(Protocol):
    """Each method gives the best answer that it finds in about `seconds`. Of equal moves it prefers `previous`."""

    def start(self, seconds: float) -> tuple[VariableSet, Outlook]:
        """The initial state that is worst for the controller."""

    def attack(self, state: VariableSet, previous: VariableSet, seconds: float) -> tuple[VariableSet, Outlook]:
        """The inputs that force the error soonest, and the outlook in `state`."""

    def defend(self, seen: VariableSet, previous: VariableSet, seconds: float) -> VariableSet:
        """The controls that put it off longest, after the state and the inputs `seen`."""


def states_of(game: SafetyGame) -> list[Variable]:
    return [latch.state for latch in game.latches]


def constants(variables: list[Variable], ones: VariableSet) -> dict[Variable, Literal]:
    return {variable: TRUE if has(ones, variable) else FALSE for variable in variables}


def one_step(game: SafetyGame, circuit: Circuit, image: dict[Variable, Literal]) -> tuple[Literal, dict[int, Literal]]:
    """The error and the next state, built in `circuit` with `image` in the place of its variables."""
    roots = [game.error, *(latch.next for latch in game.latches)]
    error, *following = circuit.transfer(game.circuit, roots, dict(image))
    return error, dict(zip(states_of(game), following, strict=True))


def simulate(game: SafetyGame, step: VariableSet) -> tuple[bool, VariableSet]:
    """Whether `step` is an error, and the state after it."""
    error, following = one_step(game, Circuit(), constants([*game.inputs, *game.controls, *states_of(game)], step))
    return error == TRUE, mask_of(state for state, value in following.items() if value == TRUE)

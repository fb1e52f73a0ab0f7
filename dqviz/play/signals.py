"""The signals of a game, with what tells how much a latch has to say."""

from random import Random

from dqviz.formula.bits import mask_of
from dqviz.formula.circuit import TRUE
from dqviz.formula.simulation import simulate, value_of
from dqviz.formula.types import Literal, Variable
from dqviz.play.plays import Signal
from dqviz.play.strategy import states_of
from dqviz.problems.game import SafetyGame

_PATTERNS = 1_024  # A latch that is mistaken for a copy is only listed later.


def signals_of(game: SafetyGame) -> tuple[Signal, ...]:
    roles = {"input": game.inputs, "control": game.controls, "state": states_of(game)}
    support, controls = game.circuit.supports([latch.next for latch in game.latches]), mask_of(game.controls)
    steered = {latch.state for latch in game.latches if support.get(abs(latch.next), 0) & controls}
    copies = _copies(game)
    return tuple(Signal(v, game.names[v], role, v in copies, v in steered) for role in roles for v in roles[role])


def _copies(game: SafetyGame) -> set[Variable]:
    """The latches that store a move or a constant. They are simulated, since tools often wrap them in gates."""
    random, ones, moves = Random(0), (1 << _PATTERNS) - 1, [*game.inputs, *game.controls]
    values = {TRUE: ones} | {variable: random.getrandbits(_PATTERNS) for variable in (*moves, *states_of(game))}

    def value(literal: Literal) -> int:
        return value_of(values, literal, ones)

    values |= {latch.state: value(latch.next) for latch in game.latches if abs(latch.next) == TRUE}
    simulate(game.circuit, game.circuit.cone([latch.next for latch in game.latches], values), values, ones)
    stored = {value(sign * move) for move in moves for sign in (1, -1)}
    return {latch.state for latch in game.latches if abs(latch.next) == TRUE or value(latch.next) in stored}

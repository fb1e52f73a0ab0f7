"""A game that the user steps through on one side, while dqviz plays the other."""

from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import Literal

from dqviz.formula.bits import mask_of, only
from dqviz.formula.notation import counted
from dqviz.formula.types import Variable, VariableSet
from dqviz.options import Options
from dqviz.play.opponent import Opponent
from dqviz.play.plays import Dilemma, Play
from dqviz.play.relevance import find_dilemma, what_matters
from dqviz.play.signals import signals_of
from dqviz.play.strategy import NoPlayError as NoPlayError
from dqviz.play.strategy import Outlook, simulate
from dqviz.problems.game import SafetyGame

Side = Literal["environment", "controller"]

_SECONDS = 30.0
_MOVE_SECONDS = 2.0  # A guess at how long a user will wait for an answer.
_SAMPLE_STEPS = 10  # Of a play that never ends. They fit one picture.


@dataclass(frozen=True)
class Position:
    play: Play
    side: Side  # The user's.
    status: str
    upcoming: VariableSet | None  # The next step's state and moves, as far as they are set. None after the error.


class Match:
    def __init__(self, game: SafetyGame, options: Options, seconds: float = _SECONDS) -> None:
        self._game, self._seconds = game, seconds
        self._signals = signals_of(game)  # They may be renamed later.
        self._strategy = Opponent(game, options)
        initial, self.opening_outlook = self._strategy.start(seconds)
        self._side: Side = "controller" if self.opening_outlook.is_lost else "environment"
        self._steps: list[VariableSet] = []
        self._states = [initial]  # Before each step, and after the last.
        self._matters: list[VariableSet] = []  # Empty until the error comes.
        self._dilemma: Dilemma | None = None  # Of the latest error.
        self._outlooks: list[Outlook] = []  # In each state, but for the one after an error.
        self._attacks: list[VariableSet] = []  # The best inputs in each of those.
        self._move = 0  # The user's signals in the next step.
        self._look_ahead(_MOVE_SECONDS)
        if self.opening_outlook.is_lost:
            self.play_out()

    def position(self) -> Position:
        signals = tuple(signal._replace(name=self._game.names[signal.variable]) for signal in self._signals)
        play = Play(signals, tuple(self._steps), tuple(self._matters), self._dilemma if self._matters else None)
        return Position(play, self._side, self._status(), None if play.failed else self._upcoming())

    def take_side(self, side: Side) -> None:
        self._side = side
        self._move = self._previous() & self._own()
        if self._matters:
            self.restart()

    def toggle(self, variable: Variable) -> None:
        self._move ^= only(variable) & self._own()

    def suggest(self) -> None:
        if not self._matters:
            attack = self._attacks[-1]
            self._move = attack if self._side == "environment" else self._answered(attack) & self._own()

    def step(self) -> None:
        if not self._matters:
            self._play(self._answered(self._move) if self._side == "environment" else self._upcoming())

    def undo(self) -> None:
        self.rewind(len(self._steps) - 1)

    def restart(self) -> None:
        self.rewind(0)

    def rewind(self, steps: int) -> None:
        """Keeps so many. The user's move in the first one to go is offered again."""
        if 0 <= steps < len(self._steps):
            self._move = self._steps[steps] & self._own()
            del self._steps[steps:], self._states[steps + 1 :], self._outlooks[steps + 1 :], self._attacks[steps + 1 :]
            self._matters = []

    def play_out(self) -> None:
        """Both sides play their best: up to the error if it can be forced, and else for a few steps."""
        outlook = self._outlooks[-1]
        steps = int(outlook.safe_steps) + 1 if outlook.is_lost else _SAMPLE_STEPS
        deadline = monotonic() + self._seconds
        for _ in range(steps):
            if not self._matters:
                seconds = deadline - monotonic() if outlook.is_lost else _MOVE_SECONDS / _SAMPLE_STEPS
                self._play(self._answered(self._attacks[-1], seconds), seconds)

    def is_best_play(self) -> bool:
        """Whether the error came just when it was due, seen from every step."""
        due = [Outlook(steps, exact=True) for steps in reversed(range(len(self._steps)))]
        return bool(self._matters) and self._outlooks == due

    def _own(self) -> VariableSet:
        return mask_of(self._game.inputs if self._side == "environment" else self._game.controls)

    def _previous(self) -> VariableSet:
        return self._steps[-1] if self._steps else 0

    def _upcoming(self) -> VariableSet:
        return self._states[-1] | self._move | (self._attacks[-1] if self._side == "controller" else 0)

    def _answered(self, inputs: VariableSet, seconds: float = _MOVE_SECONDS) -> VariableSet:
        seen = self._states[-1] | inputs
        return seen | self._strategy.defend(seen, self._previous(), seconds)

    def _play(self, step: VariableSet, seconds: float = _MOVE_SECONDS) -> None:
        failed, state = simulate(self._game, step)
        self._steps.append(step)
        self._states.append(state)
        if failed:
            self._matters = what_matters(self._game, self._steps)
            self._dilemma = find_dilemma(self._game, step, self._matters[-1])
        else:
            self._look_ahead(seconds)

    def _look_ahead(self, seconds: float) -> None:
        attack, outlook = self._strategy.attack(self._states[-1], self._previous(), seconds)
        self._attacks.append(attack)
        self._outlooks.append(outlook)
        self._move = self._previous() & self._own()

    def _status(self) -> str:
        if self.is_best_play():
            return f"The environment forces the error in {counted(len(self._steps), 'step')}, against the best defence."
        if self._matters:
            return f"The error came in step {len(self._steps):,}.{self._mistake()}"
        safe_steps, exact = self._outlooks[-1]
        if safe_steps == inf:
            return "The controller can avoid the error for ever."
        if not exact:
            return f"Time ran out before it was clear who wins.{_lasting(safe_steps)}"
        when = f"in {int(safe_steps) + 1:,} steps" if safe_steps else "in this step"
        return f"The environment can force the error {when}.{self._mistake()}"

    def _mistake(self) -> str:
        """Names the step in which the controller left the winning states, if it did."""
        won = [number for number, outlook in enumerate(self._outlooks, 1) if outlook.safe_steps == inf]
        return f" The controller went wrong in step {won[-1]:,}." if won else ""


def _lasting(steps: float) -> str:
    return f" The controller can last at least {counted(int(steps), 'step')}." if steps else ""


def quickest_win(game: SafetyGame, options: Options, seconds: float = _SECONDS) -> Play:
    """The environment forces the error as soon as it can, and the controller holds out as long as it can."""
    match = Match(game, options, seconds)
    if match.opening_outlook.safe_steps == inf:
        raise NoPlayError("The controller wins this game, so no play forces the error.")
    if not match.is_best_play():
        lasting = _lasting(match.opening_outlook.safe_steps)
        raise NoPlayError(f"No play that forces the error was found in time.{lasting}")
    return match.position().play

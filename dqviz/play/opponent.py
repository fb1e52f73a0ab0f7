"""dqviz as a player. BDDs cannot be interrupted, so its method runs in a child, which is given up if it overruns."""

from collections.abc import Callable
from functools import partial
from math import inf
from multiprocessing.util import Finalize
from operator import methodcaller
from time import monotonic
from typing import Any, cast

from dqviz.formula.types import VariableSet
from dqviz.options import Options
from dqviz.play.lookahead import Lookahead
from dqviz.play.ranks import Ranks
from dqviz.play.strategy import NoPlayError, Outlook, Strategy
from dqviz.problems.game import SafetyGame
from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import Cause, Ending
from dqviz.processes.system import memory_limit
from dqviz.processes.waiting import Limits, listen, wait_for

# Both are guesses.
_HEAD_START = 3.0  # Seconds for the ranks alone. They are the better method: only they can tell that a state is won.
_GRACE = 10.0  # Seconds in which a round that a move has started may end.


class Opponent:
    """A strategy. `start` comes first, and chooses the method."""

    def __init__(self, game: SafetyGame, options: Options) -> None:
        self._game, self._options = game, options
        self._megabytes = memory_limit(options.memory)
        self._children: list[Child[Any]] = []
        self._fallback = Lookahead(game)  # It keeps to its time, so it needs no child.
        # Python would wait for the child at exit; this ends it before that, or as soon as the opponent is dropped.
        Finalize(self, _kill_all, [self._children], exitpriority=0)

    def start(self, seconds: float) -> tuple[VariableSet, Outlook]:
        began = monotonic()
        self._launch(partial(Ranks, self._game, self._options), seconds)
        answers = self._answers(began + min(_HEAD_START, seconds / 2))
        if not any(outlook.exact for _, outlook in answers.values()):
            self._launch(partial(Lookahead, self._game), began + seconds - monotonic())
            answers |= self._answers(began + seconds + 1)  # Each reports how far it got once its time is over.
        best = max(answers, key=lambda child: (answers[child][1].exact, answers[child][1].safe_steps), default=None)
        for child in [child for child in self._children if child is not best]:
            self._dismiss(child)
        return answers[best] if best else self._fallback.start(0)

    def attack(self, state: VariableSet, previous: VariableSet, seconds: float) -> tuple[VariableSet, Outlook]:
        return cast(tuple[VariableSet, Outlook], self._ask(methodcaller("attack", state, previous, seconds), seconds))

    def defend(self, seen: VariableSet, previous: VariableSet, seconds: float) -> VariableSet:
        return cast(VariableSet, self._ask(methodcaller("defend", seen, previous, seconds), seconds))

    def _launch(self, method: Callable[[], Strategy], seconds: float) -> None:
        self._children.append(Child(_serve, method, seconds))

    def _answers(self, deadline: float) -> dict[Child[Any], tuple[VariableSet, Outlook]]:
        """What the children say of the start, until one of them is sure."""
        answers: dict[Child[Any], tuple[VariableSet, Outlook]] = {}
        while monotonic() < deadline and not any(outlook.exact for _, outlook in answers.values()):
            silent = [child for child in self._children if child not in answers]
            if not silent:
                break
            for child, message in listen(silent, self._limits(inf)):
                if isinstance(message, Ending):
                    self._give_up(child, message)
                else:
                    answers[child] = message
        return answers

    def _ask(self, question: Callable[[Strategy], object], seconds: float) -> object:
        if self._children:
            (child,) = self._children
            child.send(question)
            answer = wait_for(child, self._limits(monotonic() + seconds + _GRACE))
            if not isinstance(answer, Ending):
                return answer
            self._give_up(child, answer)
        return question(self._fallback)

    def _limits(self, deadline: float) -> Limits:
        return Limits(deadline, self._megabytes)

    def _give_up(self, child: Child[Any], ending: Ending) -> None:
        self._dismiss(child)
        if ending.cause is Cause.CRASH:
            raise NoPlayError(f"The search for the best move {ending.predicate}.")

    def _dismiss(self, child: Child[Any]) -> None:
        self._children.remove(child)
        child.kill()


def _serve(pipe: Pipe[object], method: Callable[[], Strategy], seconds: float) -> None:
    deadline = monotonic() + seconds
    strategy = method()
    pipe.send(strategy.start(deadline - monotonic()))
    while True:
        question = cast(Callable[[Strategy], object], pipe.recv())
        pipe.send(question(strategy))


def _kill_all(children: list[Child[Any]]) -> None:
    for child in children:
        child.kill()

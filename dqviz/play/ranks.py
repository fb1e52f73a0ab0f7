"""Best moves from the rounds of the fixpoint: round k leaves the states in which the controller can last k steps."""

from bisect import bisect_left
from collections.abc import Callable
from math import inf
from random import Random
from time import monotonic

from dqviz.backends.bdd import Bdd
from dqviz.engines.fixpoint import Arena
from dqviz.engines.game import Game, Move, Turn
from dqviz.engines.twins import Twin
from dqviz.formula.bits import has, including, mask_of
from dqviz.formula.circuit import Circuit
from dqviz.formula.types import Variable, VariableSet
from dqviz.options import Options
from dqviz.play.strategy import Outlook, constants, one_step, states_of
from dqviz.problems.game import SafetyGame


def _from_any_state(game: SafetyGame) -> Game:
    """The engine's game without initial states, so that its rounds do not end when one of those is lost."""
    circuit, winning = Circuit(), len(game.names)
    error, following = one_step(game, circuit, {})
    twin = Twin(winning + 1, winning, {latch.state: latch.next_state for latch in game.latches})
    turns = [Turn(mask_of(game.inputs), mask_of(game.controls)), Turn(0, 0)]
    return Game(circuit, twin, winning, turns, circuit.disjoin((-winning, -error)), [Move(winning, following)])


class Ranks:
    """Rounds are computed as far as questions need them. Only their regions are used: concessions leave those exact."""

    def __init__(self, game: SafetyGame, options: Options) -> None:
        self._game, self._states = game, states_of(game)
        self._arena = Arena(_from_any_state(game), options)
        self._manager = self._arena.manager
        self._rounds = self._arena.rounds()
        self._regions = [self._manager.true]
        self._converged = False
        self._random = Random(0)

    def start(self, seconds: float) -> tuple[VariableSet, Outlook]:
        reset = [latch for latch in self._game.latches if latch.initial is not None]
        ones = mask_of(latch.state for latch in reset if latch.initial)
        initial = self._cube([latch.state for latch in reset], ones)
        last, outlook = self._last_region(lambda region: initial <= region, seconds)
        worst = initial & ~self._regions[last + 1] if outlook.is_lost else initial
        return self._pick(worst, self._states, ones), outlook

    def attack(self, state: VariableSet, previous: VariableSet, seconds: float) -> tuple[VariableSet, Outlook]:
        cube = self._cube(self._states, state)
        last, outlook = self._last_region(lambda region: cube <= region, seconds)
        good = self._moves_into(self._states, state)(self._regions[last])
        unanswerable = ~self._manager.exists(mask_of(self._game.controls), good)
        if unanswerable != self._manager.false:
            return self._pick(unanswerable, self._game.inputs, previous), outlook
        return self._most_demanding(good, cube, previous), outlook

    def defend(self, seen: VariableSet, previous: VariableSet, seconds: float) -> VariableSet:
        moves_into = self._moves_into([*self._states, *self._game.inputs], seen)
        last, _ = self._last_region(lambda region: moves_into(region) != self._manager.false, seconds)
        good = moves_into(self._regions[last]) if last >= 0 else self._manager.true
        return self._pick(good, self._game.controls, previous)

    def _last_region(self, suits: Callable[[Bdd], bool], seconds: float) -> tuple[int, Outlook]:
        """The number of the smallest region that `suits`, or -1; and the outlook of a state that is in just that."""
        regions, deadline = self._regions, monotonic() + seconds
        while suits(regions[-1]):
            if self._converged:
                return len(regions) - 1, Outlook(inf, exact=True)
            if monotonic() > deadline:
                return len(regions) - 1, Outlook(len(regions) - 1, exact=False)
            regions.append(next(self._rounds).region)
            self._converged = regions[-1] == regions[-2]
        last = bisect_left(regions, 1, key=lambda region: not suits(region)) - 1
        return last, Outlook(last, exact=True)

    def _moves_into(self, fixed: list[Variable], ones: VariableSet) -> Callable[[Bdd], Bdd]:
        """For a region, the values of the signals not `fixed` that avoid the error and lead into it."""
        circuit, manager = Circuit(), self._manager
        error, following = one_step(self._game, circuit, constants(fixed, ones))
        safe, *bits = manager.from_circuit(circuit, [-error, *following.values()])
        image = dict(zip(following, bits, strict=True))
        return lambda region: safe & manager.substitute(region, image)

    def _most_demanding(self, good: Bdd, state: Bdd, previous: VariableSet) -> VariableSet:
        """Inputs that concede nothing and make many controls change. An earlier wish goes before a later one."""
        manager, controls = self._manager, self._game.controls
        all_controls, winning = mask_of(controls), self._arena.game.region
        conceding = manager.conjoin([self._arena.conceded, state], including(mask_of(self._states), winning))
        wishes = [~conceding]
        # Merely leaving a control no choice would not do: idle inputs often leave it least.
        for control in self._random.sample(controls, len(controls)):
            wishes.append(~manager.conjoin([good, self._cube([control], previous)], all_controls))
        wishes += [~self._cube(self._game.inputs, previous), manager.exists(all_controls, ~good)]
        candidates = manager.true
        for wish in wishes:
            if candidates & wish != manager.false:
                candidates &= wish
        return self._pick(candidates, self._game.inputs, self._random.getrandbits(len(self._game.names)))

    def _cube(self, variables: list[Variable], ones: VariableSet) -> Bdd:
        variable = self._manager.variable
        return self._manager.conjoin(variable(v) if has(ones, v) else ~variable(v) for v in variables)

    def _pick(self, allowed: Bdd, variables: list[Variable], preferred: VariableSet) -> VariableSet:
        ones = []
        for variable in variables:
            value = has(preferred, variable)
            if self._manager.cofactor(allowed, variable, value=value) == self._manager.false:
                value = not value
            allowed = self._manager.cofactor(allowed, variable, value=value)
            if value:
                ones.append(variable)
        return mask_of(ones)

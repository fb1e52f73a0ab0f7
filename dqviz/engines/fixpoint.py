"""Decides a safety game by the greatest fixpoint W ← W ∧ ∀i ∃c (constraints ∧ W[f/s]).

Each bit of the next state f is a BDD of its own, and they are composed into W at once, so
there is no transition relation. Every solution has w ⊆ W, in every round. The formula is
false once some state can neither be in W nor out of it, and otherwise W is a solution.

With abstraction, W speaks only of the *tracked* bits of the state, and a further bit is tracked only when W can shrink
no more without it. Hardware is often lost on a few dozen of its thousand latches.
"""

from collections.abc import Iterator
from typing import NamedTuple

from dqviz.backends.bdd import Bdd, Manager
from dqviz.engines.clustering import FIRST_RECIPE, Recipe, variable_order
from dqviz.engines.concessions import with_concessions
from dqviz.engines.game import Game
from dqviz.engines.influence import depth_first_order
from dqviz.engines.outcome import Action, Outcome, Report
from dqviz.engines.twins import signed
from dqviz.formula.bits import members, only, without
from dqviz.formula.circuit import Circuit
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Variable, VariableSet
from dqviz.localization.bdds.history import Chosen, History, reconstruct
from dqviz.options import Options


class Round(NamedTuple):
    staying: Bdd  # The plays that move only into the region of the round before.
    region: Bdd  # Its states from which the controls can keep to such plays, and to the constraint.
    stuck: Bdd  # The states outside `region` from which they cannot, even with w false.


class Arena:
    """A game as BDDs."""

    def __init__(self, game: Game, options: Options, recipe: Recipe | None = FIRST_RECIPE) -> None:
        """With no `recipe` for clustering, it is set up for automata: depth-first, with a restricted next state."""
        self.game = game = with_concessions(game)
        self.manager = Manager(options.bdd, variable_order(game, recipe) if recipe else depth_first_order(game))
        if not recipe:
            self.manager.sift_lightly()
        conditions = [move.condition for move in game.moves]
        self.conceded, self.constraint, *self.conditions = self.manager.from_circuit(
            game.circuit, [game.conceded, game.constraint, *conditions]
        )
        self._following: list[dict[Variable, Bdd]] = [{} for _ in game.moves]
        # The plays in which each move's next state counts. Restricting to them halves the time for automata.
        # In hardware it hardly changes a function.
        self._counting = [
            self.manager.true if recipe else condition & self.constraint & ~self.conceded
            for condition in self.conditions
        ]

    def following(self, move: int, bits: VariableSet) -> dict[Variable, Bdd]:
        """The next values of `bits`. Each is built when it is first needed, and many never are."""
        literals, built = self.game.moves[move].following, self._following[move]
        new = [bit for bit in members(bits) if bit not in built]
        exact = self.manager.from_circuit(self.game.circuit, [literals[bit] for bit in new])
        for bit, function in zip(new, exact, strict=True):
            built[bit] = self.manager.simplified(function, self._counting[move])
        return {bit: built[bit] for bit in members(bits)}

    def rounds(self, *, abstracting: bool = False) -> Iterator[Round]:
        """Until the region shrinks no more, or a state is stuck.

        When `abstracting`, a round need not take all that is lost from the region.
        """
        manager, w, sign = self.manager, abs(self.game.region), self.game.region > 0
        staying, region, news = manager.true, manager.true, manager.true
        tracked = 0 if abstracting else self.game.state
        while True:
            for move, condition in enumerate(self.conditions):
                composed = manager.substitute(news, self.following(move, manager.support(news)))
                staying = manager.conjoin([staying, ~condition | composed])
            winning = manager.forall(self.game.turns[0].inputs, self.conceded, self.good_plays(staying, 0))
            inside, outside = (manager.cofactor(winning, w, value=value) for value in (sign, not sign))
            smaller = region & inside
            stuck = ~smaller & ~outside
            if abstracting and smaller != region and stuck == manager.false:
                smaller, tracked = self._coarser(region, inside, tracked)
            yield Round(staying, smaller, stuck)
            if smaller == region or stuck != manager.false:
                return
            # `staying` keeps out of the states lost before, so only the newly lost need to be composed.
            news, region = manager.simplified(smaller, region), smaller

    def _coarser(self, region: Bdd, kept: Bdd, tracked: VariableSet) -> tuple[Bdd, VariableSet]:
        """Takes from `region` what is lost whatever the untracked bits are. If that is nothing, more are tracked."""
        manager = self.manager
        untracked = manager.support(kept) & ~tracked
        smaller = region & manager.exists(untracked, kept)
        if smaller == region:
            lost = region & ~kept
            for bit in members(untracked):
                regardless = manager.forall(only(bit), lost)
                if regardless != manager.false:
                    lost, untracked = regardless, without(untracked, bit)
            tracked |= untracked
            smaller = region & manager.exists(manager.support(kept) & ~tracked, kept)
        return smaller, tracked

    def good_plays(self, staying: Bdd, turn: int) -> Bdd:
        """The plays up to the inputs of `turn` that the controls can keep in `staying` and the constraint."""
        manager, turns = self.manager, self.game.turns
        parts = [self.constraint, staying]
        for index in reversed(range(turn, len(turns))):
            if turns[index].controls:  # Until then the two stay apart, and their conjunction is never built.
                parts = [manager.conjoin(parts, turns[index].controls)]
            if index > turn:
                parts = [manager.forall(turns[index].inputs, part) for part in parts]
        return manager.conjoin(parts)

    def skolem_functions(self, last: Round) -> Reconstruction:
        game, manager = self.game, self.manager
        w = abs(game.region)
        history: History = []
        for index, turn in reversed(list(enumerate(game.turns[:-1]))):
            good = manager.forall(game.turns[index + 1].inputs, self.good_plays(last.staying, index + 1))
            # The controls read w, which makes them far smaller than with the region built in.
            history.append(Chosen(turn.controls, [good]))
        manager.keep_order()  # It suits these functions already, and sifting would take most of the time.
        circuit = Circuit()
        function = signed(game.region, manager.to_circuit(circuit, last.region, {}))
        copy = game.twin.function(circuit, function)
        return reconstruct(manager, history, few_inputs=True).followed_by(
            Reconstruction([(circuit, {w: function, game.twin.copy: copy})])
        )


def solve_game(
    game: Game, options: Options, report: Report, recipe: Recipe | None = FIRST_RECIPE, *, abstracting: bool = False
) -> Outcome:
    arena = Arena(game, options, recipe)
    for number, last in enumerate(arena.rounds(abstracting=abstracting), 1):
        report(Action("round", {"rounds": number, "BDD nodes": len(last.region)}, 1 << abs(game.region)))
    if last.stuck != arena.manager.false:
        return Outcome(verdict=False, note=arena.manager.note)
    return Outcome(verdict=True, skolem=lambda: arena.skolem_functions(last), note=arena.manager.note)

"""Decides a safety game by the greatest fixpoint W ← W ∧ ∀i ∃c (constraints ∧ W[f/s]).

Each bit of the next state f is a BDD of its own, and they are composed into W at once, so
there is no transition relation. Every solution has w ⊆ W, in every round. The formula is
false once some state can neither be in W nor out of it, and otherwise W is a solution.
"""

from collections.abc import Iterator
from typing import NamedTuple

from dqviz.backends.bdd import Bdd, Manager
from dqviz.engines.clustering import FIRST_RECIPE, Recipe, variable_order
from dqviz.engines.concessions import with_concessions
from dqviz.engines.game import Game
from dqviz.engines.outcome import Action, Outcome, Report
from dqviz.engines.twins import signed
from dqviz.formula.circuit import Circuit
from dqviz.formula.skolem import Reconstruction
from dqviz.localization.bdds.history import Chosen, History, reconstruct
from dqviz.options import Options


class Round(NamedTuple):
    staying: Bdd  # The plays that move only into the region of the round before.
    region: Bdd  # Its states from which the controls can keep to such plays, and to the constraint.
    stuck: Bdd  # The states outside `region` from which they cannot, even with w false.


class Arena:
    """A game as BDDs."""

    def __init__(self, game: Game, options: Options, recipe: Recipe = FIRST_RECIPE) -> None:
        self.game = game = with_concessions(game)
        self.manager = Manager(options.bdd, variable_order(game, recipe))
        built = iter(self.manager.from_circuit(game.circuit, game.literals()))
        self.conceded, self.constraint = next(built), next(built)
        self.moves = [(next(built), {bit: next(built) for bit in move.following}) for move in game.moves]

    def rounds(self) -> Iterator[Round]:
        """Until the region shrinks no more, or a state is stuck."""
        manager, w, sign = self.manager, abs(self.game.region), self.game.region > 0
        staying, region, news = manager.true, manager.true, manager.true
        while True:
            for condition, following in self.moves:
                staying &= ~condition | manager.substitute(news, following)
            winning = manager.forall(self.game.turns[0].inputs, self.conceded, self.good_plays(staying, 0))
            smaller = region & manager.cofactor(winning, w, value=sign)
            stuck = ~smaller & ~manager.cofactor(winning, w, value=not sign)
            yield Round(staying, smaller, stuck)
            if smaller == region or stuck != manager.false:
                return
            # `staying` keeps out of the states lost before, so only the newly lost need to be composed.
            news, region = manager.simplified(smaller, region), smaller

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


def solve_game(game: Game, options: Options, report: Report, recipe: Recipe = FIRST_RECIPE) -> Outcome:
    arena = Arena(game, options, recipe)
    for number, last in enumerate(arena.rounds(), 1):
        report(Action("round", {"rounds": number, "BDD nodes": len(last.region)}, 1 << abs(game.region)))
    if last.stuck != arena.manager.false:
        return Outcome(verdict=False, note=arena.manager.note)
    return Outcome(verdict=True, skolem=lambda: arena.skolem_functions(last), note=arena.manager.note)

"""Which engines race on a formula, and how each is called."""

from dataclasses import replace

from dqviz.engines.clustering import FIRST_RECIPE, SECOND_RECIPE
from dqviz.engines.cofactors import solve_by_cofactors
from dqviz.engines.expansion import MOST_LITERALS, Plan, solve_by_expansion, solve_by_local_search
from dqviz.engines.fixpoint import solve_game
from dqviz.engines.game import Game
from dqviz.engines.influence import without_idle_bits
from dqviz.engines.instantiation.flow import is_large_design
from dqviz.engines.learning import solve_by_learning
from dqviz.engines.outcome import Outcome, Report
from dqviz.engines.responses import is_forall_exists, solve_by_responses
from dqviz.formula.prenex import Prenex
from dqviz.options import Options
from dqviz.pipeline.events import Entry

_MOST_BDD_VARIABLES = 20_000  # Declaring and sifting more would take all the time.
# Literals of the expansion. These limits and the shares below are guesses, held only by the benchmarks' totals.
_TINY_EXPANSION = 40_000  # Local search, in Python, makes enough flips for each clause.
_SMALL_EXPANSION = 400_000
_FEASIBLE_EXPANSION = 6_000_000
_MOST_COFACTORED = 16  # Existentials. Each may double the circuit.
_MANY_LATCHES = 200  # From here on, games are mostly hardware or automata, and not slices that clustering finds.
_RECIPES = {
    "fixpoint": FIRST_RECIPE,
    "second fixpoint": SECOND_RECIPE,
    "depth-first fixpoint": None,
    "abstraction": None,
}
GAME_ENGINES = ("learning", *_RECIPES)


def choose_game_engines(game: Game, options: Options) -> list[Entry]:
    if game.state.bit_count() >= _MANY_LATCHES and game.is_plain():
        # Learning and abstraction win within a second, or not at all.
        shares = {"learning": 2, "abstraction": 2, "depth-first fixpoint": 14, "fixpoint": 10}
    else:
        shares = {"fixpoint": 12, "second fixpoint": 12, "instantiation": 1}
    return [Entry(engine, replace(options, engine=engine), share) for engine, share in shares.items()]


def choose_engines(formula: Prenex, options: Options) -> list[Entry]:
    """For a formula that is no game. The most promising engine comes first."""

    def entry(engine: str, share: float) -> Entry:
        return Entry(engine, replace(options, engine=engine), share)

    if options.engine != "auto":
        return [entry(options.engine, 1)]
    size = Plan(formula).size()
    if len(formula.prefix.dependencies) > _MOST_BDD_VARIABLES:
        if size > MOST_LITERALS:
            return [entry("instantiation", 1)]
        return [entry("expansion", 2), entry("instantiation", 1)]
    if size <= _TINY_EXPANSION:
        return [entry("expansion", 6), entry("elimination", 1), entry("local search", 1)]
    if size <= _SMALL_EXPANSION:
        return [entry("expansion", 6), entry("elimination", 1)]
    refinement = entry("responses" if is_forall_exists(formula) else "instantiation", 1)
    if is_forall_exists(formula) and len(formula.prefix.dependencies) <= _MOST_COFACTORED:
        entries = [entry("cofactors", 3), refinement, entry("elimination", 1)]
        return [*entries, entry("expansion", 3)] if size <= _FEASIBLE_EXPANSION else entries
    if size <= _FEASIBLE_EXPANSION:
        return [refinement, entry("elimination", 1), entry("expansion", 3)]
    if not is_forall_exists(formula) and is_large_design(formula):
        return [entry("sweeping", 2), entry("elimination", 1)]
    entries = [refinement, entry("elimination", 2)]
    if options.localization and options.order == "auto":
        # The order of pushing is the order of elimination, and no one order suits all circuits.
        entries.append(Entry("second elimination", replace(options, engine="elimination", order="fewest"), 1))
    return entries


def decide(formula: Prenex, options: Options, report: Report) -> Outcome:
    """For every engine but those of games, and elimination, which goes through the stages first."""
    if options.engine == "expansion":
        return solve_by_expansion(formula, options, report)
    if options.engine == "local search":
        return solve_by_local_search(formula, report)
    if options.engine == "responses":
        return solve_by_responses(formula, report)
    if options.engine == "cofactors":
        return solve_by_cofactors(formula, report)
    from dqviz.engines.instantiation.engine import solve_by_instantiation

    return solve_by_instantiation(formula, options, report, sweeping=options.engine == "sweeping")


def decide_game(game: Game, options: Options, report: Report) -> Outcome:
    if game.is_plain():
        game = without_idle_bits(game)
    if options.engine == "learning":
        return solve_by_learning(game, report)
    return solve_game(game, options, report, _RECIPES[options.engine], abstracting=options.engine == "abstraction")

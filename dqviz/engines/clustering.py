"""A first BDD order for a game: variables that work together are neighbours, below those that all use.

Designs repeat a slice of logic for each client, around a few shared signals. A depth-first
order scatters the slices, and sifting, which moves one variable at a time, seldom gathers
them again. So the variables are clustered bottom-up, by the small gates that they share.
"""

from collections import Counter, defaultdict
from heapq import heapify, heappop, heappush
from itertools import permutations
from statistics import median_high
from typing import NamedTuple

from dqviz.engines.game import Game
from dqviz.formula.bits import has, including, members, union
from dqviz.formula.circuit import is_gate
from dqviz.formula.types import Variable, VariableSet

_SHARED = 3  # A variable is shared if it is in this many times as many groups as the median one. A guess.


class Recipe(NamedTuple):
    widest: int  # The variables that a gate may have and still tie them together.
    loose_on_top: bool  # Whether the smaller of two clusters that merge goes above the larger.


# Times vary tenfold with the first order, and neither recipe is the better one throughout.
FIRST_RECIPE = Recipe(widest=6, loose_on_top=True)
SECOND_RECIPE = Recipe(widest=8, loose_on_top=False)


def variable_order(game: Game, recipe: Recipe) -> list[Variable]:
    support = game.circuit.supports(game.literals())
    groups = {mask for mask in support.values() if 1 < mask.bit_count() <= recipe.widest}
    copied = {}
    for move in game.moves:
        for bit, value in move.following.items():
            if support[abs(value)].bit_count() <= recipe.widest:
                groups.add(including(support[abs(value)], bit))
            if not is_gate(value) and not has(game.state, abs(value)):
                copied[abs(value)] = bit
    degree = Counter(v for group in groups for v in members(group))
    usual = median_high([0, *degree.values()])
    shared = [v for v, count in degree.most_common() if count > _SHARED * usual]
    played = union(turn.inputs | turn.controls for turn in game.turns)
    variables = [*game.circuit.support(game.literals()), *members(game.state | played)]
    order = [abs(game.region), *shared, *_clustered([v for v in variables if v not in shared], groups, recipe)]
    # Composing puts an input in the place of the bit that stores it, which is free only if they are adjacent.
    pair_of = {member: (bit, v) for v, bit in copied.items() for member in (bit, v)}
    return list(dict.fromkeys(u for v in order for u in (*pair_of.get(v, ()), v)))


def _clustered(variables: list[Variable], groups: set[VariableSet], recipe: Recipe) -> list[Variable]:
    """Average linkage. Each cluster goes by one of its variables."""
    clusters = {v: [v] for v in variables}
    ties: defaultdict[Variable, defaultdict[Variable, float]] = defaultdict(lambda: defaultdict(float))
    for group in groups:
        tied = [v for v in members(group) if v in clusters]
        for u, v in permutations(tied, 2):
            ties[u][v] += 1 / (len(tied) - 1) ** 2

    def entry(u: Variable, v: Variable) -> tuple[float, Variable, Variable]:
        return -ties[u][v] / (len(clusters[u]) * len(clusters[v])), u, v

    heap = [entry(u, v) for u in list(ties) for v in ties[u]]
    heapify(heap)
    while heap:
        closest = heappop(heap)
        _, u, v = closest
        if u in clusters and v in clusters and closest == entry(u, v):
            upper, lower = sorted((clusters[u], clusters.pop(v)), key=len, reverse=not recipe.loose_on_top)
            clusters[u] = upper + lower
            for other, weight in ties.pop(v).items():
                del ties[other][v]
                if other != u:
                    ties[u][other] = ties[other][u] = ties[u][other] + weight
            for other in ties[u]:
                heappush(heap, entry(u, other))
    return [v for cluster in clusters.values() for v in cluster]

"""Games and near misses against the oracle."""

from random import Random

import pytest
from generators import parse
from hypothesis import given
from hypothesis import strategies as st
from solving import solve_and_certify
from twin_generators import fewer_examples, flawed_games, games, random_game, twin_formulas

from dqviz.engines.concessions import with_concessions
from dqviz.engines.game import find_game
from dqviz.formats.source import Source
from dqviz.formula.circuit import FALSE
from dqviz.formula.convert import prenex_of
from dqviz.options import Options
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.prepare import problem_of
from dqviz.pipeline.solve import solve

PREFIX = "forall s i t exists w(s) v(t) "
TWINS = "((s <-> t) -> (w <-> v)) & "


def game_of(case, options):
    return find_game(problem_of(case.read(), options, Wanted(), bool).formula)


@fewer_examples
@pytest.mark.parametrize("cases", [games, flawed_games, twin_formulas], ids=["games", "near misses", "twins"])
@given(data=st.data(), preprocess=st.booleans(), bdd=st.sampled_from(["auto", "oxidd", "python"]))
def test_whatever_is_taken_for_a_game_is_decided_rightly(cases, data, preprocess, bdd):
    case, options = data.draw(cases), Options(preprocess=preprocess, bdd=bdd)
    if game_of(case, options):
        solve_and_certify(case, data.draw(st.sampled_from(["fixpoint", "second fixpoint"])), options)


def test_random_games_are_recognized_and_vary():
    cases = [random_game(Random(seed), 2) for seed in range(40)]
    found = [game_of(case, Options(preprocess=False)) for case in cases]
    assert sum(map(bool, found)) >= 36  # In a few, no move can happen.
    assert {case.truth for case in cases} == {True, False}
    assert {with_concessions(game).conceded == FALSE for game in found if game} == {True, False}


@pytest.mark.parametrize(
    ("text", "is_game"),
    [
        ("c(s, i): " + TWINS + "(w & (t <-> (c ^ i)) -> v)", True),
        ("c(s, i): " + TWINS + "(w & (t | c | i) -> v)", True),
        ("c(i): " + TWINS + "(w & (t <-> (c ^ i)) -> v)", False),
        ("c(s, i, t): " + TWINS + "(w & (t <-> (c ^ i)) -> v)", False),
        ("c(s, i): " + TWINS + "((t <-> (c ^ i)) -> (w ^ v))", False),
        ("c(s, i): ((s <-> t) -> (v -> w)) & (w & (t <-> (c ^ i)) -> v)", False),
    ],
)
def test_what_is_a_game(text, is_game):
    assert bool(find_game(prenex_of(parse(PREFIX + text)))) == is_game


def test_auto_plays_a_published_game(shared):
    source = Source.load(shared / "competition" / "safety-synthesis" / "bloem_amba2f8unrealy.dqdimacs.gz")
    solution = solve(source, Options(jobs=1))
    assert solution.verdict is False
    assert "fixpoint" in solution.engine

"""Games and near misses against the oracle."""

from random import Random

import oracle
import pytest
from generators import Case, parse
from hypothesis import assume, given
from hypothesis import strategies as st
from solving import solve_and_certify
from twin_generators import fewer_examples, flawed_games, games, random_game, twin_formulas

from dqviz.callbacks import ignore
from dqviz.engines.concessions import with_concessions
from dqviz.engines.game import find_game
from dqviz.engines.influence import without_idle_bits
from dqviz.formats.source import Source
from dqviz.formula.circuit import FALSE
from dqviz.formula.convert import prenex_of
from dqviz.options import Options
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.prepare import prepared_formula
from dqviz.pipeline.solve import solve

FIXPOINTS = ["fixpoint", "second fixpoint", "depth-first fixpoint", "abstraction"]
PREFIX = "forall s i t exists w(s) v(t) "
TWINS = "((s <-> t) -> (w <-> v)) & "


def game_of(case, options):
    return find_game(prepared_formula(case.read(), options, Wanted(), ignore).formula)


@fewer_examples
@pytest.mark.parametrize("cases", [games, flawed_games, twin_formulas], ids=["games", "near misses", "twins"])
@given(data=st.data(), preprocess=st.booleans(), bdd=st.sampled_from(["auto", "oxidd", "python"]))
def test_whatever_is_taken_for_a_game_is_decided_rightly(cases, data, preprocess, bdd):
    case, options = data.draw(cases), Options(preprocess=preprocess, bdd=bdd)
    if game_of(case, options):
        solve_and_certify(case, data.draw(st.sampled_from(FIXPOINTS)), options)


def sparse_game(seed):
    """Each latch reads few signals, so that some are idle and others matter only after several steps."""
    random = Random(seed)
    states, primed = "abc", "ABC"

    def function():
        literals = [random.choice(("", "~")) + name for name in random.sample([*states, "i", "k"], 3)]
        return f"({literals[0]} {random.choice('&|^')} {literals[1]} {random.choice('&&|')} {literals[2]})"

    def pair():
        return " & ".join(random.choice(("", "~")) + name for name in random.sample([*states, "i", "k"], 2))

    start = random.choice(("~a & ~b & ~c", "a & ~c", "~a & (b ^ c)", "true"))
    same = " & ".join(f"({s} <-> {t})" for s, t in zip(states, primed, strict=True))
    step = " & ".join(f"({t} <-> {random.choice((function(), pair()))})" for t in primed)
    text = (
        f"forall a b c i A B C exists w(a, b, c) v(A, B, C) k(a, b, c, i): ({same} -> (w <-> v))"
        f" & ({start} -> w) & (w -> ~({pair()})) & (w & {step} -> v)"
    )
    return Case(text, oracle.truth(parse(text)))


@fewer_examples
@given(st.integers(0, 2**32).map(sparse_game) | games, st.sampled_from(["learning", "learning", *FIXPOINTS[2:]]))
def test_plain_games_are_decided_rightly_without_their_idle_bits(case, engine):
    options = Options(preprocess=False)
    game = game_of(case, options)
    assume(game and game.is_plain())
    solve_and_certify(case, engine, options)


def test_sparse_games_vary():
    cases = [sparse_game(seed) for seed in range(30)]
    found = [game for case in cases if (game := game_of(case, Options(preprocess=False))) and game.is_plain()]
    assert {case.truth for case in cases} == {True, False}
    assert {without_idle_bits(game).state == game.state for game in found} == {True, False}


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

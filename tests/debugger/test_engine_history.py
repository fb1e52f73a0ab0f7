"""Telling where a solve grew."""

from dqviz.debugger.panels.engine_history import growth_of, is_worth_a_chart
from dqviz.pipeline.events import Acted


def expansions(*sizes):
    return [Acted("expansion", {"BDD nodes": size}, (f"x{n}",), seconds=n) for n, size in enumerate(sizes)]


def test_a_sudden_growth_names_its_action_and_the_one_that_never_ended():
    growth = growth_of(expansions(10, 20, 9000, 9100), 10)
    assert growth.action == 2
    assert growth.text == (
        "BDD nodes went from 20 to 9,000 at the expansion (x₂), 2.0 s in. "
        "No action ended after the expansion (x₃), 3.0 s in."
    )


def test_steady_growth_blames_no_action_and_only_many_values_are_charted():
    steady = expansions(*range(100, 1100, 100))
    assert growth_of(steady, 10).text == "BDD nodes grew little by little, from 100 to 1,000."
    assert (is_worth_a_chart(steady), is_worth_a_chart(steady[:3]), is_worth_a_chart(expansions(*[5] * 20))) == (
        True,
        False,
        False,
    )

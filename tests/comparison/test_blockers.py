"""What holds quantifiers back, and how that is said."""

from random import Random

import pytest
from generators import random_black_boxes, random_circuit, random_cnf, random_non_prenex
from helpers import EXAMPLES, RUNNING_EXAMPLE, document_of

from dqviz.comparison import holds
from dqviz.comparison.survey import survey_of
from dqviz.formula.graph import ROOT

BOX = """forall(a, b, c, w)
depend(y, w)
output(o)
feed = and(a, b)
differs = xor(w, feed)
specification = and(a, b, c)
design = and(y, c)
wrong = xor(design, specification)
o = or(differs, -wrong)
"""


def survey(text, **options):
    return survey_of(document_of(text, **options))


def test_in_the_papers_example_all_but_x1_leave_the_root():
    found = survey(RUNNING_EXAMPLE.read_text())
    assert (found.quantified, found.moved) == ((2, 2), (1, 2))
    assert found.conditions == {"proper": 2}
    assert found.blockers[0].text.startswith("2 universals (x₁, x₂) stay above most of the formula because each occurs")


def test_universals_are_traced_to_the_existential_that_holds_them():
    document = document_of("forall a b c exists y(a, b, c) z(): (y | a | z) & (~y | b | c | ~z)")
    first, second = survey_of(document).blockers
    graph = document.trace.graph
    assert first.text == (
        "3 universals (a, b, c) stay at the root because y depends on them and occurs in both children of "
        f"the ∧ gate g{graph.edges[ROOT].gate} (line 1)."
    )
    assert (first.place.edge, graph.names[first.place.variable], first.retry) == (ROOT, "a", {})
    assert (second.quantifiers, second.text[:22]) == (2, "2 existentials (y, z) ")


@pytest.mark.parametrize(
    ("name", "condition", "words"),
    [
        ("04-shared-universal", "disjoint", "that share x, which it cannot see"),
        ("05-universals-outside", "private", "that share with the rest of the formula x₁, x₂, which it cannot see"),
    ],
)
def test_the_universal_that_forbids_a_distribution_is_named(name, condition, words):
    found = survey((EXAMPLES / f"{name}.dqbf").read_text())
    assert found.conditions[condition] == 1
    assert any(words in blocker.text for blocker in found.blockers)


def test_a_box_is_named_for_the_inputs_that_drive_it():
    texts = [blocker.text for blocker in survey(BOX).blockers]
    assert any("(a, b)" in text and "the logic that drives box 1" in text for text in texts)


def test_nothing_stands_in_the_way_of_independent_parts():
    found = survey("forall a b c exists x(a) y(b) z(c): (a <-> x) & (b <-> y) & (c <-> z)")
    assert (found.blockers, found.moved) == ([], (3, 3))
    assert found.remark.startswith("Nothing stood in the way")


@pytest.mark.parametrize(
    ("options", "condition", "retry"),
    [
        ({"localization_budget": 0}, "work budget", {"localization_budget": 2}),
        ({"split": False}, "switched off", {"split": True}),
    ],
)
def test_a_limit_comes_with_the_options_that_lift_it(options, condition, retry):
    text = RUNNING_EXAMPLE.read_text()
    limited = survey(text, **options)
    assert retry in [blocker.retry for blocker in limited.blockers]
    assert limited.conditions[condition]
    assert not survey(text, **retry).conditions[condition]


def test_more_growth_lets_a_shared_gate_be_copied():
    """∀ reaches s directly, but on the way through p it is stuck."""
    inputs = ", ".join(f"x{n}" for n in range(40))
    text = f"forall({inputs})\noutput(o)\ns = and({inputs})\nq = or({inputs})\np = or(s, -q)\no = and(s, p)\n"
    (blocker,) = survey(text, separation_growth=0).blockers
    assert (blocker.quantifiers, blocker.retry) == (40, {"separation_growth": 4})
    assert "growth budget" not in survey(text, **blocker.retry).conditions


def test_what_there_was_no_time_for_is_counted(monkeypatch):
    monkeypatch.setattr(holds, "_MOST_SECONDS", -1)
    found = survey(RUNNING_EXAMPLE.read_text())
    assert (found.blockers, found.held) == ([], 2)
    assert found.remark == "There was no time to examine 2 more quantifiers."


@pytest.mark.parametrize("generate", [random_circuit, random_cnf, random_non_prenex, random_black_boxes])
def test_each_held_quantifier_has_one_cause_and_a_place(generate):
    switches = ("split", "separate", "distribute_exists", "distribute_forall", "keep_qbf", "preprocess")
    for seed in range(40):
        random = Random(seed)
        options = {switch: random.random() < 0.7 for switch in switches}
        document = document_of(generate(random, 3, 2, 3 if generate is random_black_boxes else 9).text, **options)
        found = survey_of(document)
        counts = [blocker.quantifiers for blocker in found.blockers]
        assert counts == sorted(counts, reverse=True)
        assert sum(counts) == found.conditions.total() == found.held <= sum(found.quantified)
        for blocker in found.blockers:
            assert (blocker.place.edge, blocker.place.variable) in document.trace.graph.binders
            assert not blocker.retry or document.options.changed(blocker.retry) != document.options

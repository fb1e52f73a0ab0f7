"""The paper's examples, and the places where its pseudocode, read literally, goes wrong."""

import re

import oracle
import pytest
from generators import parse
from helpers import RUNNING_EXAMPLE, document_of, example

from dqviz.formats.reading import read_source
from dqviz.formula.graph import ROOT
from dqviz.formula.notation import subformula
from dqviz.formula.semantics import Semantics, TooLargeError
from dqviz.localization.diagnosis import diagnose
from dqviz.localization.rules.table import RULES, perform, rules_for
from dqviz.localization.steps import Move
from dqviz.localization.wording import CONDITIONS, describe
from dqviz.options import Options
from dqviz.pipeline.solve import solve

VERDICTS = {
    "The running example": True,
    "A non-prenex formula": True,
    "A lost dependency": False,
    "An unsound distribution": False,
    "Universals outside": False,
    "A free variable": True,
    "Balabanov et al., Proposition 4": True,
    "Proposition 4, applied": False,
    "Balabanov et al., Proposition 5": True,
    "Proposition 5, applied": False,
    "Siblings are outside": False,
    "A blocked elimination": False,
    "Adder, 2 bits": True,
    "Faulty adder": False,
    "Adder, 8 bits": True,
    "Adder, 32 bits": True,
}


@pytest.mark.parametrize("title", VERDICTS)
@pytest.mark.parametrize("options", [Options(), Options(engine="elimination", preprocess=False)], ids=["auto", "bdd"])
def test_every_example_gets_its_verdict(title, options):
    assert solve(example(title).source(), options).verdict is VERDICTS[title]


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("forall x: (exists y(): x & y) | (exists y'(): ~x & ~y')", True),
        ("forall x1 x2: (exists y(): x1 & y) | (exists y'(): x2 & ~y') | (~x1 & ~x2)", True),
        ("forall x1 x2 exists y1() y2(x1, x2): (y1 <-> ~y2) & (y2 <-> x1 & x2)", False),
        ("p cnf 2 2\na 1 0\nd 2 0\n1 -2 0\n-1 2 0", False),
    ],
)
def test_the_other_formulas_of_the_paper(text, verdict):
    document = document_of(text)
    document.go_to("eliminate")
    assert oracle.truth(document.trace.graph) is solve(parse(text), Options()).verdict is verdict


@pytest.mark.parametrize("on_functions", [True, False])
def test_the_running_example_goes_through_the_states_of_the_figure(on_functions):
    document = document_of(RUNNING_EXAMPLE.read_text(), on_functions=on_functions, preprocess=True)
    graph, iff = document.trace.graph, "(x₂ ∨ ¬y₂) ∧ (¬x₂ ∨ y₂)"

    def state(stage, step=None):
        document.go_to(stage, step)
        return subformula(graph, ROOT, depth=9)

    assert state("macrogates") == f"∀x₁ ∀x₂ ∃y₁(x₁) ∃y₂(x₂): (y₁ ∧ x₁) ∨ (x₁ ∧ ¬x₂) ∨ (¬y₁ ∧ ¬x₁) ∨ ({iff})"
    first, second, third = "(∃y₁(x₁): y₁ ∧ x₁)", "(∃y₁′(x₁): ¬y₁′ ∧ ¬x₁)", f"(∃y₂(x₂): {iff})"
    assert state("localize", 2) == f"∀x₁ ∀x₂: {first} ∨ (x₁ ∧ ¬x₂) ∨ {second} ∨ {third}"
    assert state("localize", 3) == f"∀x₁: {first} ∨ {second} ∨ (∀x₂: (x₁ ∧ ¬x₂) ∨ {third})"
    assert state("localize") == f"∀x₁: ((∃y₁(x₁): y₁) ∧ x₁) ∨ ((∃y₁′(x₁): ¬y₁′) ∧ ¬x₁) ∨ (∀x₂: (x₁ ∧ ¬x₂) ∨ {third})"
    assert state("eliminate") == "⊤"
    assert document.statistics["localize"].counts["distribute-exists"] == 1
    assert document.statistics["eliminate"].counts["local eliminations"] == 3


# For each side condition, a formula whose truth value changes if that condition alone is ignored.
NEEDED_CONDITIONS = [
    ("distribute-exists", "disjoint", "y", "forall x exists y(): (x & y) | (~x & ~y)"),
    ("distribute-exists", "disjoint", "y", "forall x exists z(x): (z <-> x) & exists y(): (z & y) | (~z & ~y)"),
    ("distribute-exists", "private", "y", "forall a b: (exists y(): (a & y) | (b & ~y)) | (~a & ~b)"),
    ("distribute-exists", "private", "y", "forall a b exists y(): (a & y) | (b & ~y) | (~a & ~b)"),
    (
        "distribute-exists",
        "private",
        "y",
        "forall a b exists p(a) q(b): (p <-> a) & (q <-> b) & ((exists y(): (a & y) | (b & ~y)) | ~p & ~q)",
    ),
    ("distribute-exists", "disjunction", "y", "exists y(): y & ~y"),
    ("distribute-forall", "conjunction", "x", "forall x: x | ~x"),
    ("distribute-forall", "innermost", "x", "forall x exists y(x): (x | y) & (~x | ~y)"),
    ("narrow-forall", "innermost", "x", "forall x exists y(x): (x <-> y) & (y | ~y)"),
    ("push-forall", "innermost", "x", "forall x exists y(x): (x <-> y) & (y | ~y)"),
    ("push-forall", "independent", "x2", "forall x1 x2: ((x1 <-> x2) & true) | (exists y(x2): x1 ^ y)"),
    ("eliminate-exists", "sees universals", "y", "forall x exists y(): y <-> x"),
    ("eliminate-exists", "sees existentials", "y", "forall x exists z(x): (exists y(): y <-> z) & (z <-> x)"),
    ("eliminate-forall", "innermost", "x", "forall x exists y(x): y <-> x"),
    ("merge", "disjoint", "y", "forall x: (exists y(): x & y) | (exists y(): ~x & ~y)"),
    ("merge", "private", "y", "forall a b: (exists y(): a & y) | (exists y(): b & ~y) | (~a & ~b)"),
    ("merge", "disjunction", "y", "(exists y(): y) & (exists y(): ~y)"),
    ("merge", "conjunction", "x", "(forall x: x) | (forall x: ~x)"),
]


def move_for(graph, rule, name):
    variable = graph.names.index(name)
    return Move(rule, min(graph.binding_edges[variable]), variable)


@pytest.mark.parametrize(("rule", "condition", "name", "text"), NEEDED_CONDITIONS)
def test_each_side_condition_is_needed_and_checked(rule, condition, name, text):
    trace = document_of(text).trace
    truth, move = oracle.truth(trace.graph), move_for(trace.graph, rule, name)
    refused = trace.apply(move)
    assert not refused.applied
    assert [each.name for each in refused.conditions if not each.holds] == [condition]
    assert trace.apply(move._replace(forced=True)).applied
    assert trace.unsound
    assert oracle.truth(trace.graph) != truth
    trace.undo()
    assert not trace.unsound


MALFORMING = [
    ("push-exists", "common", "y", "let g = y & a; (exists y(): g) | (b & exists w(): exists y(): w & g)"),
    ("push-exists", "proper", "y", "exists y(): (y | a) & (~y | b)"),
    ("push-exists", "gate", "y", "exists y(): y"),
    ("drop-exists", "absent", "y", "exists y(): y"),
    ("drop-forall", "absent", "x", "forall x: x"),
    ("eliminate-exists", "quantifier-free", "y", "exists y(): y | forall x: x ^ y"),
    ("eliminate-forall", "quantifier-free", "x", "forall x: x | exists y(): x ^ y"),
    ("pull-back", "outermost", "y", "a | forall x exists y(x): x ^ y"),
    ("pull-back", "level", "x", "(forall x: x) | (a & forall x: ~x)"),
    ("pull-back", "alone", "x", "(forall x: x) | (forall x: ~x)"),
    ("merge", "alike", "y", "forall x: (exists y(x): y ^ x) | (exists y(): y)"),
]


@pytest.mark.parametrize(("rule", "condition", "name", "text"), MALFORMING)
def test_a_step_that_would_be_malformed_cannot_even_be_forced(rule, condition, name, text):
    trace = document_of(text).trace
    variable = trace.graph.names.index(name)
    step = trace.apply(Move(rule, max(trace.graph.binding_edges[variable]), variable, forced=True))
    assert not step.applied
    assert step.failed.name == condition


def test_a_gate_reached_twice_is_outside_of_itself():
    trace = document_of("let g = exists y(): (a & y) | (b & ~y); forall a b: (g & c) | (g & d)").trace
    # Both paths lead to one gate, which holds the binder below it.
    shared = document_of("let h = (exists y(): (a & y) | (b & ~y)) & e; forall a b: (h | c) & (h | d)").trace
    for each in (trace, shared):
        assert each.apply(move_for(each.graph, "distribute-exists", "y")).failed.name == "private"


def test_universals_under_different_binders_are_different():
    trace = document_of("(forall a b exists y(): (a & y) | (b & ~y)) & (forall a b: a | b)").trace
    assert trace.apply(move_for(trace.graph, "distribute-exists", "y")).applied


def test_dependencies_shrink_only_by_a_rule():
    kept = document_of("forall x1 x2 exists y1(x1, x2) y2(x1, x2): (y1 <-> ~y2) & (y2 <-> x1 & x2)")
    kept.go_to("localize")
    assert kept.trace.graph.dependencies(kept.trace.graph.names.index("y1")).bit_count() == 2
    removed = document_of("forall x z exists y(x, z): (y ^ z) & (x | a)")
    removed.go_to("localize")
    assert "∃y(z)" in subformula(removed.trace.graph, ROOT)


def test_a_definition_must_see_its_inputs():
    gate = "a 1 2 0\nd 3 {} 0\n-3 1 0\n-3 2 0\n3 -1 -2 0\n"
    assert document_of(gate.format("1 2")).statistics["gates"].counts == {"and gates": 1}
    assert document_of(gate.format("1")).statistics["gates"].counts == {}


def test_growth_budgets_hold_and_can_be_switched_off():
    text = example("Adder, 8 bits").source().text()
    budgeted = document_of(text, separation_growth=1.0, on_functions=False)
    assert "growth budget" in {step.failed.name for step in budgeted.run("eliminate") if step.failed}
    sizes = {stage: budgeted.statistics[stage].sizes["edges"] for stage in ("localize", "eliminate")}
    assert sizes["eliminate"] <= sizes["localize"] + 64
    free = document_of(example("Faulty adder").source().text(), budgets=False)
    assert not {step.failed.name for step in free.run("eliminate") if step.failed} & {"growth budget", "work budget"}


def test_the_diagnosis_names_the_budget_that_stopped_a_quantifier():
    document = document_of(RUNNING_EXAMPLE.read_text(), localization_budget=0)
    document.go_to("localize")
    graph, steps = document.trace.graph, document.trace.steps
    diagnosis = diagnose(graph, ROOT, graph.names.index("y2"), steps)
    assert not diagnosis.stuck
    assert "time budget" in describe(graph, steps[diagnosis.budget_stop - 1])


def test_the_semantics_of_the_first_example():
    semantics = Semantics(read_source(example("A non-prenex").source()).formula)
    assert len(list(semantics.candidates())) == 4
    assert [semantics.describe(semantics.chosen[0], table) for (table,) in semantics.by_characterization()] == ["x₂"]
    with pytest.raises(TooLargeError, match="candidates"):
        Semantics(parse("forall a b c d exists y(a, b, c, d): y"))


def test_every_condition_in_the_manual_refuses_a_step():
    """So a condition that is taken out of a rule, or left out of the manual, is noticed."""
    page = (RUNNING_EXAMPLE.parents[2] / "docs" / "rules.md").read_text()
    rows = [
        re.findall("`([^`]+)`", line)
        for line in page.partition("## Conditions")[0].splitlines()
        if line.startswith("| `")
    ]
    documented = {(rule, condition) for rule, *conditions in rows for condition in conditions}
    shared = "let g = x & y; (forall x exists y(): g) | (b & forall x exists y(): a | g)"
    texts = [case[-1] for case in NEEDED_CONDITIONS + MALFORMING] + [
        shared,
        "forall x exists y(): a & b",
        "forall x exists y(x): y ^ x",
    ]
    texts.append("forall a b exists y(a) z(b): a ^ b ^ y ^ z")
    refusals = set()
    for text in texts:
        graph = document_of(text).trace.graph
        for edge, variable in [*graph.binders, *((edge, 0) for edge in graph.edges)]:
            for rule in rules_for(graph, variable):
                step = perform(graph.snapshot(), Move(rule, edge, variable), "localize")
                assert step.applied == all(condition.holds for condition in step.conditions)
                refusals.update((rule, condition.name) for condition in step.conditions if not condition.holds)
    assert refusals == documented
    assert {rule for rule, *_ in rows} == RULES.keys()
    assert all(f"`{name}`" in page for name in CONDITIONS)

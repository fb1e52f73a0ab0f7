"""XOR, equivalence and if-then-else are found, and what is drawn in their place means the same."""

from itertools import product

import pytest
from generators import formulas
from helpers import document_of
from hypothesis import given, settings

from dqviz.drawing.gates.diagram import Word, label_text
from dqviz.drawing.gates.patterns import ITE, XOR, Pattern, fold_patterns
from dqviz.drawing.scopes.short_formula import short_formula
from dqviz.formula.bits import members
from dqviz.formula.graph import ROOT
from dqviz.options import Options
from dqviz.pipeline.document import Document

NESTED = [
    "a ^ (b & c)",
    "(a & b) ^ (c & d)",
    "~(a ^ (b | c)) & d",
    "((a | b) & ~c) | (~a & ~b & d)",
    "(a ^ b) ^ (c ^ ~d)",
]


def value(graph, edge, true):
    _, gate, variable, negated, _ = graph.edges[edge]
    if not gate:
        return (variable in true) != negated
    record = graph.gates[gate]
    return (all if record.is_and else any)(value(graph, child, true) for child in record.children) != negated


def check_patterns(graph):
    """Returns how many there are."""
    parts = [(g, part) for g, record in graph.gates.items() for part in fold_patterns(graph, g, record.children)]
    patterns = [(gate, part) for gate, part in parts if isinstance(part, Pattern)]
    for gate, pattern in patterns:
        variables = members(graph.below(pattern.terms[0]).support | graph.below(pattern.terms[1]).support)
        for bits in product((False, True), repeat=len(variables)):
            true = {variable for variable, bit in zip(variables, bits, strict=True) if bit}
            a, b, *c = (value(graph, e, true) ^ graph.edges[e].negated ^ negated for e, negated in pattern.operands)
            drawn = (b if a else c[0]) if pattern.symbol == ITE else (a != b) == (pattern.symbol == XOR)
            assert drawn == (all if graph.gates[gate].is_and else any)(value(graph, t, true) for t in pattern.terms)
    return len(patterns)


@pytest.mark.parametrize(
    ("text", "drawn"),
    [
        ("a ^ b", "a ⊕ b"),
        ("~a ^ b", "a ↔ b"),
        ("(c & ~t) | (~c & e)", "ite(c, ¬t, e)"),
        ("(c | t) & (~c | e)", "ite(c, e, t)"),
    ],
)
def test_a_pattern_is_written_as_one_operator(text, drawn):
    graph = document_of(text).trace.graph
    formula = short_formula(graph, [ROOT])
    assert formula.complete
    assert label_text(formula.words(lambda variable: Word(graph.names[variable]))) == drawn


@pytest.mark.parametrize("text", NESTED)
def test_patterns_survive_macrogates(text):
    assert check_patterns(document_of(text).trace.graph)


def test_a_quantifier_that_moves_in_unfolds_the_pattern():
    assert not check_patterns(document_of("(forall b: a & ~b) | (forall b: ~a & b)").trace.graph)


@settings(max_examples=max(100, settings().max_examples // 5))
@given(formulas)
def test_every_pattern_means_what_its_gates_do(case):
    document = Document(case.source, Options(preprocess=False))
    document.go_to("localize")
    for stage in ("gates", "nnf", "localize"):
        check_patterns(document.graph_at(stage))

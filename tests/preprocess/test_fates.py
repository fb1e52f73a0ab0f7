"""Every variable that preprocessing takes away can say why, and where."""

import pytest
from generators import cnfs
from helpers import document_of
from hypothesis import given

from dqviz.options import Options
from dqviz.pipeline.document import Document

OFF = dict.fromkeys(["pure_literals", "blocked_clauses", "variable_elimination", "dependency_reduction"], False)


@pytest.mark.parametrize(
    ("clauses", "switches", "text", "lines"),
    [
        ("-3 0\n3 4 1 0\n", {}, "A unit clause forced ¬3", (4,)),
        ("3 1 4 0\n3 -1 -4 0\n", {"pure_literals": True}, "It occurred with one sign only, so 3 was assumed", (4, 5)),
        ("3 4 2 0\n3 1 0\n-3 -1 0\n", {}, "It is equivalent to ¬1, which took its place", (5, 6)),
        ("-3 1 0\n-3 2 0\n3 -1 -2 0\n3 4 0\n-3 -4 1 0\n", {}, "It became a gate, an AND or OR of 1, 2", (4, 5, 6)),
        ("4 1 0\n", {}, "It no longer occurred in any clause, and was dropped", ()),
    ],
)
def test_a_fate_names_its_cause_and_its_lines(clauses, switches, text, lines):
    document = document_of(f"p cnf 4 9\na 1 2 0\ne 3 4 0\n{clauses}", preprocess=True, **OFF | switches)
    assert document.fates_of("3")[-1] == (text, lines)


@given(cnfs)
def test_no_variable_vanishes_without_a_fate(case):
    document, lines = Document(case.source, Options()), case.text.split("\n")
    for name in set(case.read().prefix.names) - set(document.trace.graph.names):
        fates = document.fates_of(name)
        assert fates
        assert all(lines[line - 1][0] not in "pad" for fate in fates for line in fate.lines)

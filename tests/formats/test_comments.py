"""Nothing in a comment affects how a file is read."""

import pytest
from generators import parse

from dqviz.export import formula_text
from dqviz.formats.errors import InputError
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.pipeline.verify import verify

FILES = {
    "DIMACS": b"c %s\np cnf 2 1\na 1 0\ne 2 0\n1 2 0\n",
    "DIMACS, inline": b"p cnf 2 1 # %s\n1 2 0\n",
    "DIMACS, after a clause": b"p cnf 2 1\n1 2 0 c %s\n",
    "QCIR": "forall(é) # %s\noutput(é)\n".encode(),
    "dqbf": "# %s\n∀x ∃y: x ∨ y\n".encode(),
    "dqbf, inline": "∀x ∃y: x ∨ y # %s\n".encode(),
    "AIGER": b"aag 1 1 0 1 0\n2\n2\ni0 1 x\nc\n%s\n",
    "binary AIGER": b"aig 3 2 0 1 1\n7\n\x01\x02i0 2 y\ni1 1 x\nc\n%s",
    "AIGER with ABC's data": b"aig 1 1 0 1 0\n2\ni0 1 x\ncn%s",
    "broken AIGER": b"aag 1 0 1 1 0\n2 3\n2\nc\n%s\n",
}
COMMENTS = [
    b"and\0",
    b"\0" * 200,
    "wide text".encode("utf-16-le") * 20,
    b"M\xfcller",
    b"module top(a);",
    b"exists z(x)",
]


def reading(data):
    try:
        read = read_source(Source("f", data))
    except InputError as error:
        return str(error)
    return formula_text(read.formula, "dqbf"), read.format, read.warnings, read.counts, read.written_as_qbf


@pytest.mark.parametrize("name", FILES)
def test_any_comment_is_as_good_as_a_plain_one(name):
    plain = reading(FILES[name] % b"plain")
    assert isinstance(plain, str) == name.startswith("broken")
    for comment in COMMENTS:
        assert reading(FILES[name] % comment) == plain, comment


def test_a_certificate_from_abc_is_valid():
    formula = parse("p cnf 3 3\na 1 2 0\ne 3 0\n-3 1 0\n-3 2 0\n3 -1 -2 0\n")
    assert verify(formula, Source("c", b"aig 3 2 0 1 1\n6\n\x02\x02i0 1\ni1 2\no0 3\nc\nand\0\n")) is True

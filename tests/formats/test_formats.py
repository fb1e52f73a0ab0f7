"""Files as people really write them, files that must be refused, and what we write."""

import bz2
import csv
import gzip
import lzma
import os

import oracle
import pytest
from fuzz_readers import read_anything, seeds
from generators import parse
from helpers import FALSE_CNF, TRUE_CNF, document_of
from hypothesis import given
from hypothesis import strategies as st

from dqviz.export import FORMULA_FORMATS, formula_text, write_formula
from dqviz.formats import limits
from dqviz.formats.atomic import write_atomically
from dqviz.formats.errors import ExportError, InputError
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formats.spreadsheet import csv_cells, csv_line
from dqviz.options import Options
from dqviz.pipeline.solve import solve


def read(content):
    return read_source(Source("f", content if isinstance(content, bytes) else content.encode()))


TOLERATED = {
    "too few clauses": ("p cnf 1 2\n1 0\n", True, (1, "cut short")),
    "too many clauses": ("p cnf 1 1\n1 0\n-1 0\n", False, (1, "promises 1")),
    "variable above the header": ("p cnf 1 1\ne 7 0\n7 0\n", True, (2, "above the header")),
    "no header": ("a 1 0\ne 2 0\n1 2 0\n", True, (1, "no 'p cnf'")),
    "comments anywhere": ("c a\np cnf 2 1\nc b\na 1 0\ncomment\ne 2 0\n1\nc c\n2 0 c d\n# e\n", True, None),
    "clauses share and span lines": ("p cnf 2 3\n1 0 -1\n2 0 -2\n0\n", False, None),
    "last clause without 0": ("p cnf 1 2\n1 0\n-1", False, (3, "does not end with 0")),
    "SATLIB trailer": ("p cnf 1 1\n 1 0\n%\n0\n\n", True, None),
    "empty blocks": ("p cnf 1 1\na 0\ne 0\ne 1 0\n1 0\n", True, None),
    "block across lines": ("p cnf 3 1\na 1\n2 0\ne 3 0\n1 3 0\n", True, (2, "read up to line 3")),
    "empty clause": ("p cnf 0 1\n0\n", False, None),
    "no counts": ("p cnf\n1 2 0\n-1 0\n", True, (1, "no counts")),
    "XOR clauses": ("p cnf 3 4\nx1 2 -3 0\n1 0\n2 0\n-3 0\n", True, None),
    "an even XOR clause": ("p cnf 2 3\nx 1 2 0\n1 0\n2 0\n", False, None),
    "a literal twice in an XOR clause": ("p cnf 1 1\nx1 1 0\n", False, None),
    "XOR under quantifiers": ("p cnf 2 1\ne 1 0\na 2 0\nx1 2 0\n", False, None),
    "no clauses": ("p cnf 0 0\n", True, None),
    "e after d": ("p cnf 3 2\na 1 0\nd 2 0\ne 3 0\n1 3 0\n-1 -3 0\n", True, None),
    "innermost a": ("p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n", False, None),
    "free variable is outermost": ("p cnf 2 2\na 1 0\n1 2 0\n-1 -2 0\n", False, (3, "outermost existential: 2")),
    "repeats and tautologies": ("p cnf 2 2\na 1 0\ne 2 0\n1 -1 0\n2 2 0\n", True, None),
    "huge header and variable": ("p cnf 4000000000 1\na 4000000000 0\n4000000000 0\n", False, None),
    "QCIR without header, any case": ("FORALL(x)\nExists(y)\nOUTPUT(g)\ng = XoR(x, y)\n", True, None),
    "henkin": ("#QCIR-14\nforall(x, z)\nhenkin(y, z)\noutput(g)\ng = xor(x, y)\n", False, None),
    "free": ("free(y)\nforall(x)\noutput(g)\ng = xor(x, y)\n", False, None),
    "undeclared": ("forall(x)\noutput(g)\ng = xor(x, y)\n", False, (3, "outermost existential: y")),
    "late, repeated and dead gates": (
        "exists($y)\noutput(g)\ng = and(h)\nh = or($y) # ok\nh = or($y)\nd = or(q)\n",
        True,
        None,
    ),
    "negated output": ("forall(x)\noutput(- g)\ng = and(x, -x)\n", True, None),
    "variable as output": ("forall(x)\noutput(x)\n", False, None),
    "empty gates": ("output(0)\n0 = and(-1)\n1 = or()\n", True, None),
    "wrapped list": ("exists(a,\n b)\noutput(g)\ng = and(a,\n -b)\n", True, None),
    "a gate called c": ("c = and(a)\nexists(a)\noutput(c)\n", True, None),
    "negated quantifier gate": ("output(-q)\nq = forall(x; e)\ne = exists(y; g)\ng = and(x, y)\n", True, None),
    "quantifier gate under xor": (
        "forall(x)\noutput(t)\nt = xor(q, x)\nq = forall(y; g)\ng = or(-x, y)\n",
        True,
        None,
    ),
    "a name twice in one block": ("p cnf 2 2\ne 2 1 2 0\n2 1 0\n-2 0\n", True, (2, "listed twice")),
    "the same in QCIR": ("forall(a, a)\noutput(a)\n", False, (1, "listed twice")),
    "no zeros": ("p cnf 2 3\n1 2\n-1\n-2\n", False, (2, "lack their zeros")),
    "not, nand, nor and xnor": (
        "forall(a)\noutput(o)\nn = not(a)\np = nand(a, n)\nq = nor(a, n)\no = xnor(p, -q)",
        True,
        None,
    ),
    "nand above a quantifier": ("output(o)\nq = forall(a; a)\no = nand(q, q)", True, None),
    "QAIGER": ("aag 3 2 0 1 1\n2\n4\n7\n6 3 5\ni0 2 y\ni1 1 x\n", True, None),
    "QAIGER with level 0": ("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 0 y\ni1 1 x\nc\nhi", False, None),
    "binary QAIGER": (b"aig 3 2 0 1 1\n7\n\x01\x02i0 2 y\ni1 1 x\n", True, None),
    "starts with c, in ASCII": ("carry <=> a & b", True, None),
    "starts with c, in Unicode": ("c ≡ d ∧ ¬c ∧ d", True, None),
    "one word with c": ("count", True, None),
    "Unicode": ("∀x₁ x₂: (x₁ ≡ x₂) ∨ (∃y₁(x₂): x₁ ⊕ y₁)", True, None),
    "empty set": ("∀x ∃y(∅): y ↔ ¬x", False, None),
    "QBF style": ("forall x exists y: y <-> x", True, None),
    "implication binds to the right": ("forall a b: a -> b -> a", True, None),
    "shadowing": ("exists x(): x & forall x: x | ~x", True, (1, "renamed")),
    "Limboole's forall": ("#x\n(x | y)", True, (1, "Limboole")),
    "a comment on a variable": ("# x is free\n#y\nforall y: x | y", True, None),
    "starts like a comment": ("c & ~c", False, None),
    "definitions": ('let g = a ^ "b c";\nforall a "b c": g | ~g', True, None),
}


@pytest.mark.parametrize(("text", "truth", "warning"), TOLERATED.values(), ids=TOLERATED)
def test_dialects(text, truth, warning):
    result = read(text)
    assert oracle.truth(result.formula) is truth
    assert [(line, warning[1] in message) for line, message in result.warnings if warning] == (
        [(warning[0], True)] if warning else []
    )
    assert bool(result.warnings) == bool(warning)


REFUSED = {
    "": (1, "no formula"),
    "p cnf 2 1\na 1 0\ne 1 0\n1 0\n": (3, "quantified twice"),
    "p cnf 2 1\ne 1 0\nd 2 1 0\n1 0\n": (3, "not a universal"),
    "p cnf 2 1\n1 x 0\n": (2, "expected an integer"),
    "p cnf 2 1\n1_0 0\n": (2, "expected an integer"),
    "p cnf 2 1\nx1 2\n": (2, "XOR clause"),
    "p cnf 2\n": (1, "p cnf VARIABLES CLAUSES"),
    "p cnf 1 1\np cnf 1 1\n": (2, "second header"),
    "p cnf 1 1\na -1 0\n": (2, "negative"),
    "exists(x)\noutput(g)\ng = and(h)\nh = or(x, g)\n": (3, "itself"),
    "exists(x)\noutput(g)\ng = and(x)\ng = or(x)\n": (4, "differently on line 3"),
    "exists(x)\noutput(x)\nx = and()\n": (3, "both a variable and a gate"),
    "exists(x)\ng = and(x)\n": (2, "no output"),
    "exists(x)\noutput(g)\ng = maj(x)\n": (3, "unknown gate type"),
    "p cnf 2 5\n1 2\n-1\n": (2, "lack their zeros"),
    "c only a comment\nc and another": (1, "no formula"),
    "carry <=> a &": (1, "end of the text"),
    "; hi\n(declare-const v Bool)\n(assert v)": (2, "looks like SMT-LIB"),
    "p wcnf 2 1 5\n5 1 2 0": (1, "looks like weighted CNF"),
    "aag 1 1 0 1 0\n2\n2\ni0 x\n": (1, "AIGER but not QAIGER"),
    "aag 1 0 1 1 0\n2 3\n2\n": (1, "sequential"),
    "aig 3 2 0 1 1\n7\n\x01": (2, "cut short"),
    "exists(x)\noutput(g)\ng = ite(x, x)\n": (3, "3 operand"),
    "forall x:\n~(exists y(x): y)": (2, "not closed under negation"),
    "forall x: a <-> exists y(x): y": (1, "not closed under negation"),
    "exists y(x): forall x: x ^ y": (1, "does not enclose"),
    "exists a() b(a): a ^ b": (1, "not a universal"),
    "forall x:\n(x | ": (2, "end of the text"),
    "?x\n#y\n(x | y)": (1, "looks like Limboole"),
    "#x ?y (x <-> y)\n": (1, "looks like Limboole"),
    "a b": (1, "expected an operator"),
    "p cnf 1 1\n1 \0 0": (2, "not a text file"),
}


@pytest.mark.parametrize("text", REFUSED)
def test_ambiguous_or_malformed_files_are_refused_with_line_and_cause(text):
    line, cause = REFUSED[text]
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert str(caught.value).startswith(f"f:{line}: ")


SAVED_AS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without mark": lambda text: text.encode("utf-16-be"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs and stray spaces": lambda text: text.replace(" ", " \t").replace("\n", " \n  ").encode(),
}


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
@pytest.mark.parametrize(
    "text", ["c Müller…\n" + TRUE_CNF, "# é\nforall(x)\nexists(y)\noutput(g)\ng = or(x, y)\n", "# é\nforall x: x | y\n"]
)
def test_any_way_of_saving_gives_the_same_formula(save, text, tmp_path):
    path = tmp_path / "ein Ordner é" / "no extension"
    path.parent.mkdir()
    path.write_bytes(save(text))
    result = read_source(Source.load(path))
    assert formula_text(result.formula, "dqcir") == formula_text(parse(text), "dqcir")
    assert result.warnings == []


def test_damaged_and_oversized_archives_are_refused(monkeypatch):
    with pytest.raises(InputError, match="damaged or cut short"):
        read(gzip.compress(TRUE_CNF.encode())[:-12])
    monkeypatch.setattr(limits, "MOST_BYTES", 1 << 20)
    with pytest.raises(InputError, match="limit of 1 MiB"):
        read(gzip.compress(b" " * (2 << 20)))


@pytest.mark.parametrize("limit", ["MOST_CLAUSES", "MOST_VARIABLES"])
def test_counts_are_limited(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match="limit of 3"):
        read(TRUE_CNF)


@pytest.mark.parametrize("syntax", ["qcir", "dqbf"])
def test_nesting_far_beyond_the_python_stack(syntax):
    depth = 20_000
    if syntax == "qcir":
        gates = [f"g{i} = {'and' if i % 2 else 'or'}(g{i + 1}, {'y' if i % 2 else 'x'})" for i in range(depth)]
        text = "\n".join(["forall(x)", "exists(y)", "output(g0)", *gates, f"g{depth} = or(y)"])
    else:
        text = "forall x exists y(x): " + "(x | (y & " * (depth // 2) + "y" + ")" * depth
    document = document_of(text)
    assert len(parse(formula_text(document.trace.graph, "dqbf")).gates) >= depth - 1
    document.go_to("eliminate")
    assert solve(document.trace.graph, Options()).verdict is True


@given(
    st.sampled_from(seeds()),
    st.lists(
        st.tuples(
            st.integers(0, 2000),
            st.integers(0, 4),
            st.binary(max_size=3) | st.sampled_from([b"0", b"-", b"(", b"\n", b"[]", b"9"]),
        ),
        max_size=3,
    ),
)
def test_mutated_files_raise_only_input_error(data, edits):
    for position, length, inserted in edits:
        position %= len(data) + 1
        data = data[:position] + inserted + data[position + length :]
    error = read_anything(data)
    assert error is None or (error.line >= 1 and error.cause)


def test_every_wild_file_behaves_as_its_row_says(shared):
    with open(shared / "wild" / "answers.tsv", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in rows:
        source, answer = Source.load(shared / "wild" / row["file"]), row["answer"]
        try:
            result = read_source(source)
        except InputError as error:
            assert answer.startswith("ERROR") and error.line, row["file"]
            continue
        assert answer != "ERROR" and (answer != "ERROR-OR-WARNING" or result.warnings), row["file"]
        if answer in ("SAT", "UNSAT"):
            assert solve(source, Options(timeout=100)).verdict is (answer == "SAT"), row["file"]


@pytest.mark.parametrize("extension", [name for name in FORMULA_FORMATS if name != "tex"])
@pytest.mark.parametrize("truth", [True, False])
def test_a_constant_is_still_a_valid_file(extension, truth):
    document = document_of(TRUE_CNF if truth else FALSE_CNF, preprocess=True)
    result = read(formula_text(document.trace.graph, extension))
    assert (oracle.truth(result.formula), result.warnings) == (truth, [])


def test_exports_keep_or_map_the_names():
    assert "d 40 7 0" in formula_text(parse("p cnf 90 1\na 7 9 0\nd 40 7 0\nd 90 9 0\n7 40 90 0\n"), "dqdimacs")
    assert "c 1 = clock\nc 2 = grant" in formula_text(
        parse("forall clock exists grant(clock): clock | grant"), "qdimacs"
    )
    assert r"\mbox{a\_b$\backslash$x\%}" in formula_text(parse(r'forall "a_b\\x%": "a_b\\x%"'), "tex")


def test_a_prefix_that_is_not_linear_is_no_qdimacs(tmp_path):
    with pytest.raises(ExportError, match=r"use \.dqdimacs"):
        write_formula(parse(TRUE_CNF), str(tmp_path / "out.qdimacs"))
    assert list(tmp_path.iterdir()) == []


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "out"
    write_atomically(path, b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ExportError, match="No space left"):
        write_atomically(path, b"new")
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("out", b"old")]


def test_csv_cells_stay_text():
    cells = ["=cmd()", "-x", "'quoted", 'a,"b"']
    assert csv_line(cells).startswith("'=cmd(),'-x,")
    assert csv_cells(csv_line(cells)) == cells

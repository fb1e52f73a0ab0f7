"""The steps and the search, with no process."""

from random import Random

import generators
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dqviz.formats.errors import InputError
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.shrinking.reading import read_specimen
from dqviz.shrinking.search import Search

QAIGER = "aag 7 3 0 1 4\n2\n4\n6\n15\n8 2 4\n10 3 7\n12 9 11\n14 12 1\ni0 1 x\ni1 2 y\ni2 3 z\n"
NESTED_QCIR = (
    "#QCIR-G14\nfree(f)\nforall(x)\noutput(top)\ng = xor(x, y)\nh = ite(f, g, -z)\nk = nand(h, z, y)\n"
    "inner = forall(z; k)\nouter = exists(y; inner)\ntop = or(outer, -f, x)\n"
)
WITH_XORS = "c a remark\np cnf 9 4\na 2 0\ne 5 9 7 0\nx 2 5 -9 0\n5 5 7 0\n-7 2 9 0\nx 7 9 0\n"
QDIMACS = "p cnf 5 4\ne 1 0\na 2 0\ne 3 0\na 4 0\ne 5 0\n1 2 -3 0\n3 4 5 0\n-1 -4 -5 0\n-2 5 0\n"


def specimen_of(text):
    return read_specimen(Source("file", text.encode()))[0]


def read(specimen):
    return read_source(Source("candidate", specimen.data()))


def searched(text, holds):
    tried = []

    def first_failing(candidates):
        for candidate in candidates:
            tried.append(candidate)
            if holds(candidate.data.decode()):
                return candidate
        return None

    search = Search(specimen_of(text), first_failing)
    search.run()
    return search.best.data().decode(), tried


def assert_well_formed_on_a_walk(text, random):
    original, specimen = read_source(Source("file", text.encode())), specimen_of(text)
    for _ in range(12):
        step = random.choice(specimen.steps())
        targets = step.targets(specimen)
        if not targets:
            continue
        start = random.randrange(len(targets))
        specimen = step.apply(specimen, targets[start : start + random.choice([1, 1, 2, 5])]) or specimen
        candidate = read(specimen)
        assert candidate.format == original.format
        assert len(candidate.warnings) <= len(original.warnings)
        assert candidate.written_as_qbf or not original.written_as_qbf or original.format == "DQBF"
        assert b"\n0\n" not in specimen.data() or "\n0\n" in text or original.format != "DQDIMACS"


@settings(max_examples=80)
@given(generators.formulas | generators.qbfs, st.integers())
def test_every_candidate_is_well_formed_and_in_the_format_of_the_input(case, seed):
    assert_well_formed_on_a_walk(case.text, Random(seed))


@pytest.mark.parametrize("text", [QAIGER, NESTED_QCIR, WITH_XORS, QDIMACS])
def test_candidates_of_rarer_forms_are_well_formed(text):
    for seed in range(25):
        assert_well_formed_on_a_walk(text, Random(seed))


@settings(max_examples=40)
@given(generators.formulas)
def test_rewriting_and_renumbering_keep_the_truth_value(case):
    specimen = specimen_of(case.text)
    renumbered = specimen.steps()[-1].apply(specimen, [None])
    assert oracle.truth(read(specimen).formula) == oracle.truth(read(renumbered).formula) == case.truth


@pytest.mark.parametrize("text", [QAIGER, NESTED_QCIR, WITH_XORS])
def test_rarer_forms_are_rewritten_with_their_truth_value(text):
    assert oracle.truth(read(specimen_of(text)).formula) == oracle.truth(generators.parse(text))


@settings(max_examples=40)
@given(generators.cnfs)
def test_resolving_keeps_the_truth_value(case):
    specimen = specimen_of(case.text)
    step = next(step for step in specimen.steps() if step.name.startswith("resolving"))
    resolved = step.apply(specimen, step.targets(specimen)) or specimen
    assert oracle.truth(read(resolved).formula) == case.truth


def test_clauses_stay_as_they_were_written():
    assert specimen_of(WITH_XORS).data().decode() == WITH_XORS


def test_binary_aiger_stays_binary():
    binary = b"aig 3 2 0 1 1\n6\n\x02\x02i0 1 x\ni1 2 y\n"
    specimen, extension = read_specimen(Source("file", binary))
    assert (specimen.data(), extension) == (binary, "aig")


@pytest.mark.parametrize("name", ["grant", "controllable_grant"])
def test_a_design_or_a_game_is_refused(name):
    with pytest.raises(InputError, match="only a formula"):
        specimen_of(f"aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 request\ni1 {name}\n")


def test_large_bites_find_one_clause_among_many_in_few_runs():
    clauses = "".join(f"{v} {v + 1} -{v + 2} 0\n" for v in range(1, 500))
    result, tried = searched(f"c remark\np cnf 501 499\n{clauses}", lambda text: "\n300 301 -302 0" in text)
    assert result == "p cnf 302 1\n300 301 -302 0\n"
    assert len(tried) < 150


def test_variables_are_renumbered_and_dependencies_dropped():
    text = "p cnf 90 2\na 10 20 0\ne 70 0\nd 90 10 20 0\n10 20 70 90 0\n-70 90 0\n"
    result, _ = searched(text, lambda text: any(len(clause) == 4 for clause in generators.parse(text).clauses))
    assert result.startswith("p cnf 4 1\n")
    assert specimen_of(result).size().dependencies == 0


def test_a_qbf_keeps_an_existential_innermost_block():
    _, tried = searched(QDIMACS, lambda text: False)
    assert {candidate.specimen.prefix[-1].kind for candidate in tried} == {"e"}


def test_a_circuit_shrinks_to_the_gate_that_matters():
    result, _ = searched(NESTED_QCIR, lambda text: "xor" in text)
    assert specimen_of(result).size().parts <= 2
    prenex = "#QCIR-G14 9\nforall(1)\nexists(2, 3)\noutput(9)\n4 = xor(1, 3)\n5 = or(4, 2)\n9 = and(5, -3)\n"
    result, _ = searched(prenex, lambda text: "xor" in text)
    assert result == "#QCIR-G14 3\nexists(1)\nforall(2)\noutput(3)\n3 = xor(2, 1)\n"

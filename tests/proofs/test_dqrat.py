"""DQRAT proofs, against a checker of the tests' own, and against dqrat-check where it is on the PATH."""

import shutil
import subprocess
from itertools import product

import oracle
import pytest
from dqrat_checker import verifies
from generators import cnfs, parse, qbfs
from helpers import FALSE_CNF, TRUE_CNF, pigeonhole
from hypothesis import assume, given, settings

from dqviz.engines.instantiation.engine import find_conflict
from dqviz.export import formula_text
from dqviz.formats.renumbering import renumbered
from dqviz.formula.bits import mask_of, members
from dqviz.formula.prenex import as_circuit
from dqviz.options import Options
from dqviz.proofs.dqrat import write_dqrat

MADE_TRUE = FALSE_CNF.replace("d 3 1 0", "d 3 1 2 0")
needs_dqrat_check = pytest.mark.skipif(not shutil.which("dqrat-check"), reason="dqrat-check is not installed")


def proof_of(text, rows=None):
    cnf = parse(text)
    return write_dqrat(cnf, rows or find_conflict(as_circuit(cnf), Options(), (), {}), 0)


def strict(text):
    return renumbered(formula_text(parse(text), "dqdimacs"), "dqdimacs")[0]


def dqrat_check_verifies(folder, text, proof):
    (folder / "formula").write_text(text)
    (folder / "proof").write_text(proof)
    done = subprocess.run(["dqrat-check", "formula", "proof"], cwd=folder, capture_output=True, text=True, timeout=60)
    return "s VERIFIED" in done.stdout.splitlines()  # It exits with 0 either way.


@settings(max_examples=settings().max_examples // 3)
@given(cnfs)
def test_what_the_oracle_finds_false_has_a_proof(case):
    assume(not case.truth)
    assert verifies(case.text, proof_of(case.text))


@settings(max_examples=settings().max_examples // 3)
@given(cnfs)
def test_a_proof_from_all_rows_fails_once_the_oracle_finds_the_formula_true(case):
    assume(not case.truth)
    universals = members(case.read().prefix.universals)
    rows = [mask_of(filter(None, row)) for row in product(*((0, x) for x in universals))]
    proof, lines = proof_of(case.text, rows), case.text.split("\n")
    assert verifies(case.text, proof)
    while not oracle.truth(parse("\n".join(lines))):
        lines.pop()
    assert not verifies("\n".join(lines), proof)


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 90 2\na 70 20 0\nd 5 70 0\n20 -5 0\n-20 5 0\n",
        "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n",
        "p cnf 2 2\na 2 0\n1 2 0\n-1 -2 0\n",
        "p cnf 1 1\na 1 0\n1 0\n",
        "p cnf 1 2\n1 0\n-1 0\n",
        "p cnf 1 1\n0\n",
        pigeonhole(3),
    ],
)
def test_a_proof_is_in_the_numbers_of_the_file(text):
    assert verifies(text, proof_of(text))


def test_the_small_checker_rejects_unsound_steps():
    assert not verifies(MADE_TRUE, proof_of(FALSE_CNF))
    assert not verifies(TRUE_CNF, "0\n")
    assert not verifies(TRUE_CNF, "u 1 -3 0\nu -1 3 0\n0\n")
    assert not verifies(TRUE_CNF, "e 3 -1 0\nu 1 -3 0\nu -1 3 0\n0\n")
    assert not verifies(TRUE_CNF, "3 0\n1 0\nu 1 0\n")
    assert not verifies(FALSE_CNF, "")


@settings(max_examples=settings().max_examples // 3)
@given(cnfs | qbfs)
def test_renumbering_keeps_what_the_oracle_says(case):
    text = strict(case.text)
    prefix = parse(text).prefix
    assert oracle.truth(parse(text)) == case.truth
    assert all(prefix.names[x] == str(x) for x in members(prefix.universals))
    assert sorted(map(int, prefix.names[1:])) == list(range(1, len(prefix.names)))
    assert "c " not in text
    assert "a" not in text.split("\n", 2)[2]


@needs_dqrat_check
@settings(max_examples=settings().max_examples // 3)
@given(case=cnfs | qbfs)
def test_dqrat_check_verifies_what_the_oracle_finds_false(tmp_path, case):
    assume(not case.truth)
    text = strict(case.text)
    assert dqrat_check_verifies(tmp_path, text, proof_of(text))


@needs_dqrat_check
def test_dqrat_check_rejects_the_proof_for_a_formula_made_true(tmp_path):
    assert dqrat_check_verifies(tmp_path, FALSE_CNF, proof_of(FALSE_CNF))
    assert not dqrat_check_verifies(tmp_path, MADE_TRUE, proof_of(FALSE_CNF))

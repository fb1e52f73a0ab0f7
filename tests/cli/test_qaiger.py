"""The certificate of a QAIGER formula has that formula's symbols."""

import pytest

import dqviz
from dqviz.cli.main import main

EQUAL = "aag 5 2 0 1 3\n2\n4\n10\n6 2 5\n8 3 4\n10 7 9\ni0 {}\ni1 {}\n"


@pytest.mark.parametrize(
    ("given", "chosen", "flag"),
    [("1 x", "2 y", "--certificate"), ("3 x", "8 3 x", "--certificate"), ("0 y", "5 x", "--strategy")],
)
def test_symbols_carry_the_level(given, chosen, flag, tmp_path):
    (tmp_path / "f").write_text(EQUAL.format(given, chosen))
    main(["solve", str(tmp_path / "f"), flag, str(tmp_path / "c")])
    certificate = (tmp_path / "c").read_text()
    assert certificate.endswith(f"i0 {given}\no0 {chosen}\n")
    assert dqviz.check(dqviz.read(tmp_path / "f"), certificate)


def test_bare_names_still_check_and_explanations_still_work():
    formula = dqviz.parse(EQUAL.format("1 x", "2 y"))
    assert dqviz.check(formula, "aag 1 1 0 1 0\n2\n2\ni0 x\no0 y\n")
    explanation = dqviz.explain(formula)
    assert explanation.verdict and explanation.minimal

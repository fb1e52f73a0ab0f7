"""dqviz explain, and the same through the API."""

import json

import pytest
from helpers import TRUE_CNF, example, pigeonhole, run_dqviz

import dqviz

FAULTY = example("Faulty adder").source().text()


def test_the_faulty_adder_lacks_its_carry():
    result = run_dqviz("explain", "-", input=FAULTY)
    assert result.returncode == 20
    assert "For these two inputs box 1 sees the same a3 and b3, yet must answer differently:" in result.stdout
    assert result.stdout.endswith("It is enough to give box 1 (variable y3) the signal z3.\n")
    assert "exists y3(a3, b3, z3)" in run_dqviz("explain", "-", "--all", input=FAULTY).stdout


@pytest.mark.parametrize(
    ("text", "code", "expected"),
    [
        (
            "p cnf 4 4\na 1 2 0\nd 3 1 0\nd 4 0\n4 1 0\n2 -3 0\n2 -3 0\n-2 3 0\n",
            20,
            {"core": [2, 4], "missing": [["3", "2"]], "outputs": ["out 1"], "needs": [["box 2", "2"]]},
        ),
        ("forall(x)\nexists(y)\noutput(o)\nt = or(y, -y)\no = and(t, y, t, x)\n", 20, {"core": [4], "missing": None}),
        ("forall a b: exists y: y <-> a", 10, {"unneeded": [["y", "b"]]}),
    ],
)
def test_json(text, code, expected):
    result = run_dqviz("explain", "-", "--json", input=text)
    assert (result.returncode, json.loads(result.stdout)) == (
        code,
        {"verdict": code == 10, "minimal": True, **expected},
    )


def test_no_verdict_in_time():
    result = run_dqviz("explain", "-", "--json", "--timeout", 0.5, input=pigeonhole(14))
    assert (result.returncode, json.loads(result.stdout)) == (0, {"verdict": None, "minimal": False})


def test_the_api():
    formula = dqviz.parse(FAULTY)
    explanation = dqviz.explain(formula)
    assert (explanation.verdict, explanation.missing, "y3" in str(explanation)) == (False, (("y3", "z3"),), True)
    certificate = dqviz.solve(formula, certificate=True).certificate
    assert dqviz.check(formula, certificate) is True
    assert dqviz.check(dqviz.parse(TRUE_CNF), certificate) is False
    assert dqviz.solve(dqviz.parse("exists a b: forall c: a & (~b | c)")).outermost == {"a": True, "b": False}
    with pytest.raises(dqviz.InputError, match="<text>:1: "):
        dqviz.parse("a & & b")

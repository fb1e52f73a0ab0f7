"""simplify --map and lift, as a user runs them."""

import json
from pathlib import Path

import pytest
from helpers import DATA, EXAMPLES, FALSE_CNF, RUNNING_EXAMPLE, TRUE_CNF

from dqviz.cli.main import main
from dqviz.formats.errors import InputError
from dqviz.formats.models import read_model
from dqviz.formats.source import Source
from dqviz.lifting.lift import lift, open_map

STORED, SOLUTION = DATA / "version-1.map", DATA / "version-1-simplified.aag"
PLAIN_CNF = "p cnf 6 5\n1 2 0\n-1 -2 0\n2 3 4 0\n-3 -4 0\n5 0\n"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def simplify(text, *flags, out="small.dqdimacs"):
    Path("in").write_text(text)
    return main(["simplify", "in", "-o", out, "--map", "map", *flags])


@pytest.mark.parametrize("flags", [[], ["--renumber"], ["--timeout", "60"], ["--stage", "input"]])
def test_a_solution_of_the_result_becomes_one_of_the_input(flags):
    assert simplify(RUNNING_EXAMPLE.read_text(), *flags) == 0
    Path("in").unlink()
    assert main(["solve", "small.dqdimacs", "--certificate", "small.aig"]) == 10
    assert main(["lift", "map", "small.aig", "-o", "lifted.aag"]) == 0
    assert main(["check", str(RUNNING_EXAMPLE), "lifted.aag"]) == 0


@pytest.mark.parametrize("given", [["design.blif", "--spec", "spec.bench"], [EXAMPLES / "arbiter.aag"], ["qaiger"]])
def test_circuits_lift_to_netlists_that_check(given):
    box = ".model box\n.inputs i j\n.outputs o\n.blackbox\n.end\n"
    top = ".model top\n.inputs a b\n.outputs y\n.subckt box i=a j=b o=t\n.names t y\n0 1\n.end\n"
    Path("design.blif").write_text(top + box)
    Path("spec.bench").write_text("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = XOR(a, b)\n")
    Path("qaiger").write_text("aag 3 2 0 1 1\n2\n4\n7\n6 3 5\ni0 2 y\ni1 1 x\n")
    file, *specification = map(str, given)
    assert main(["simplify", file, *specification, "-o", "small.dqcir", "--map", "map.gz"]) == 0
    assert main(["solve", "small.dqcir", "--certificate", "small.blif"]) == 10
    assert main(["lift", "map.gz", "small.blif", "-o", "lifted.v"]) == 0
    assert main(["check", file, "lifted.v", *specification]) == 0


def test_the_map_of_version_1_still_lifts():
    Path("in").write_text(json.loads(STORED.read_text())["input"])
    assert main(["lift", str(STORED), str(SOLUTION), "-o", "lifted.aig"]) == 0
    assert main(["check", "in", "lifted.aig"]) == 0


def test_ports_without_symbols_stand_for_the_variables_in_order():
    bare = "".join(line for line in SOLUTION.read_text().splitlines(keepends=True) if line[0] not in "io")
    assert lift(Source.load(STORED), Source("bare", bare.encode())) == lift(Source.load(STORED), Source.load(SOLUTION))


@pytest.mark.parametrize(
    "answer", ["c hello\ns SATISFIABLE\nv 1 -2 3\nv -4 5 0\n", "SAT\n1 -2 3 -4 5 0\n", "V 1 0\nV 3 0\nV 5 0\n"]
)
def test_a_sat_solvers_model_becomes_one_of_the_input(answer, capsys):
    assert simplify(PLAIN_CNF, "--stage", "input", out="small.cnf") == 0
    Path("answer").write_text(answer)
    assert main(["lift", "map", "answer", "-o", "lifted.aag"]) == 0
    assert capsys.readouterr().out == "v 1 -2 3 -4 5 0\n"
    assert main(["check", "in", "lifted.aag"]) == 0


def test_a_model_gains_the_variables_that_were_removed(capsys):
    assert simplify(PLAIN_CNF, "--renumber", out="small.cnf") == 0
    assert Path("small.cnf").read_text() == "p cnf 1 1\n1 0\n"
    Path("answer").write_text("v 1 0\n")
    assert main(["lift", "map", "answer", "-o", "lifted.aag"]) == 0
    model = set(capsys.readouterr().out.split()) - {"0"}
    assert all(model.intersection(clause.split()) for clause in PLAIN_CNF.splitlines()[1:])


@pytest.mark.parametrize(
    ("formula", "certificate", "cause"),
    [
        (TRUE_CNF, "aag 2 2 0 2 0\n2\n4\n2\n4\ni0 1\ni1 2\no0 3\no1 4\n", "the matrix is false"),
        (TRUE_CNF, "aag 2 2 0 3 0\n2\n4\n2\n5\n0\ni0 1\ni1 2\no0 3\no1 4\no2 9\n", "output '9' is not"),
        (TRUE_CNF, "aag 2 2 0 1 0\n2\n4\n2\ni0 1\ni1 2\no0 3\n", "no function for '4'"),
        (TRUE_CNF, "v 3 4 0\n", "has universals"),
        (FALSE_CNF, "dqviz conflict 1\nu 1\nu 2\na 00\na 01\n", "only Skolem functions"),
        (PLAIN_CNF, "v 1 2 3 -4 5 0\n", "the matrix is false"),
        (PLAIN_CNF, "v 1 -2 3 -4 5 7 0\n", "has no variable 7"),
        (PLAIN_CNF, "s UNSATISFIABLE\n", "no model to lift"),
        (PLAIN_CNF, "s SATISFIABLE\n", "no 'v' lines"),
    ],
)
def test_a_certificate_for_something_else_is_refused(formula, certificate, cause, capsys):
    assert simplify(formula, "--stage", "input") == 0
    Path("certificate").write_text(certificate)
    assert main(["lift", "map", "certificate", "-o", "lifted.aag"]) == 1
    assert cause in capsys.readouterr().err
    assert not Path("lifted.aag").exists()


@pytest.mark.parametrize(("text", "cause"), [("v 1 -1 0", "both true and false"), ("v 1 x 0", "expected a literal")])
def test_a_malformed_model_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_model(text)


def changed(**values):
    return Source("map", json.dumps(json.loads(STORED.read_text()) | values).encode())


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (Source("map", TRUE_CNF.encode()), "not a map"),
        (Source("map", STORED.read_bytes()[:200]), "cut short"),
        (Source("map", b'{"a":' * 100_000), "nest too deeply"),
        (changed(version=2), "needs a newer dqviz"),
        (changed(version=True), "no version"),
        (changed(input=None), "'input' is missing"),
        (changed(input="p cnf x"), "line 1 of its 'input'"),
        (changed(functions="aag 1 0 0 1 0\n2\n"), "not defined"),
        (changed(functions="aag 0 0 0 0 0\n"), "names are not those"),
        (changed(variables=[]), "'variables' are missing"),
        (changed(variables={"1": "nobody"}), "names are not those"),
        (changed(variables={}), "a universal of the simplified formula"),
    ],
)
def test_a_damaged_map_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        open_map(source)


def test_functions_that_fail_on_the_input_are_never_written():
    text = json.loads(STORED.read_text())["input"] + "1 0\n"
    with pytest.raises(InputError, match="fail on its input"):
        lift(changed(input=text), Source.load(SOLUTION))


@pytest.mark.parametrize(
    "words",
    [
        ["simplify", "in", "-o", "out.dqdimacs", "--map", "in"],
        ["simplify", "in", "-o", "out.dqdimacs", "--map", "out.dqdimacs"],
        ["simplify", "in", "-o", "out.tex", "--map", "map"],
        ["simplify", "in", "-o", "out.dqcir", "--renumber"],
        ["simplify", "in", "-o", "out.dqdimacs", "--renumber", "--keep-outermost"],
        ["simplify", str(DATA / "version-2.dqviz"), "-o", "out.dqdimacs", "--map", "map"],
        ["lift", "in", str(SOLUTION), "-o", "in"],
        ["lift", "-", "-", "-o", "out.aag"],
    ],
)
def test_bad_usage_writes_nothing(words):
    Path("in").write_text(TRUE_CNF)
    assert main(words) == 2
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"in": TRUE_CNF}

import json

import pytest
from helpers import FALSE_CNF
from recoverable import TWO_BOXES, recovered

from dqviz.cli.main import main
from dqviz.export import formula_text
from dqviz.formats.labels import labels_in
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.convert import names_in
from dqviz.formula.names import Labelled, label_of
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf
from dqviz.recovery.renaming import first_name, rename, show_names


def labels(recovery):
    return [label_of(name) for name in recovery.names[1:]]


def test_variables_are_called_by_their_roles():
    assert labels(recovered(TWO_BOXES)) == ["in 1", "in 2", "wire 1", "box 1.out 1*", "box 1.out 1", "box 2.out 1"]


def test_a_label_in_the_file_is_kept():
    assert labels(recovered(TWO_BOXES + "# varname 2 enable\n"))[:2] == ["in 1", "enable"]


def test_derived_labels_follow_a_renaming_and_the_original_stays():
    original = recovered(TWO_BOXES)
    renamed = rename(original, {"1": "a", "absent": "b"}, {"box 1": "adder"})
    assert labels(renamed) == ["a", "in 2", "wire 1", "adder.out 1*", "adder.out 1", "box 2.out 1"]
    assert [(first_name(box), box.name) for box in renamed.problem.boxes] == [("box 1", "adder"), ("box 2", "box 2")]
    assert label_of(next(iter(renamed.problem.signals))) == "a"
    assert labels(original)[0] == "in 1"
    assert original.problem.boxes[0].name == "box 1"


def test_labels_reach_the_names_of_any_stage():
    names = ["", "6", "1", "new"]
    show_names(recovered(TWO_BOXES), names)
    assert [label_of(name) for name in names] == ["", "box 2.out 1", "in 1", "new"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("c request 1\nc grant 2\n", {"1": "request", "2": "grant"}),
        ("c vars 2\nc clauses 1\n", {}),
        ("c width 8\nc depth 30\n", {}),
        (
            "c state variables:\na 3 4 0\nc controllable inputs\nd 1 3 4 0\nc tseitin variables\ne 5 0\n",
            {"3": "state 1", "4": "state 2", "1": "control"},
        ),
        ("c made by a script\na 1 2 0\ne 3 0\n", {}),
        ("c universals\na 1 2 0\nc existentials\ne 3 0\n", {}),
    ],
)
def test_labels_and_headings_in_comments(text, expected):
    assert labels_in(text) == expected


def test_a_label_stays_one_comment_when_written():
    cnf = Cnf(Prefix(["", Labelled("1", "two\n1 0")], 0, {1: 0}), [(1,)])
    assert labels_in(formula_text(cnf, "dqdimacs")) == {"1": "two 1 0"}


def test_info_gives_the_kind_and_the_roles(tmp_path, capsys):
    path = tmp_path / "boxes.dqcir"
    path.write_text(TWO_BOXES)
    assert main(["info", str(path)]) == 0
    assert "A circuit with 2 inputs and 2 black boxes" in capsys.readouterr().out
    assert main(["info", "--json", str(path)]) == 0
    told = json.loads(capsys.readouterr().out)
    assert told["kind"] == "circuit"
    assert told["roles"] == {"1": "input", "2": "input", "3": "wire", "4": "wire", "5": "box", "6": "box"}


@pytest.mark.parametrize("extension", ["dqbf", "dqcir", "dqdimacs"])
def test_labels_survive_export(extension):
    formula = read_source(Source("labelled", f"c request 1\nc grant 2\n{FALSE_CNF}".encode())).formula
    again = read_source(Source("exported", formula_text(formula, extension).encode())).formula
    assert {name: label_of(name) for name in names_in(again)}.items() >= {("1", "request"), ("2", "grant")}

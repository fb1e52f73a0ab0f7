"""A table of answers is read as people write it, and no row is dropped in silence."""

import pytest

from dqviz.experiments.plan import read_answers


def read(text, tmp_path):
    (tmp_path / "answers").write_text(text)
    warnings = []
    return read_answers(str(tmp_path / "answers"), warnings.append), warnings


@pytest.mark.parametrize(
    "text",
    [
        "a SATISFIABLE\nb unsatisfiable\nc ?\n",
        "# Known so far\nfile,truth\na, True\n\nb,FALSE\n,\n",
        "answer,file\nSAT,a\nUNSAT,b\n",
        "a;s SATISFIABLE\nb;20\nc;unknown",
        "design\tgates\tAnswer\na\t20\tREALIZABLE\nb\t10\tUNREALIZABLE\n",
    ],
)
def test_the_usual_spellings(text, tmp_path):
    assert read(text, tmp_path) == ({"a": "SAT", "b": "UNSAT"}, [])


def test_any_other_row_is_named(tmp_path):
    answers, warnings = read("a,UNSTA\nb,SAT\nc,0\nb,UNSAT\nd SAT\n", tmp_path)
    assert answers == {"b": "UNSAT"}
    assert [warning.partition(": warning")[0][-1] for warning in warnings] == ["1", "3", "4", "5"]
    assert "'UNSTA'" in warnings[0]

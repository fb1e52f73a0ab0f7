"""The V lines of a CNF give each of its variables a value."""

import pytest

import dqviz
from dqviz.cli.main import main


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("p cnf 3 1\n2 0\n", ["s cnf 1 3 1", "V -1 0", "V 2 0", "V -3 0"]),
        ("p cnf 1 0\n", ["s cnf 1 1 0", "V -1 0"]),
        ("p cnf\n1 2 0\n-1 0\n", ["s cnf 1 2 2", "V -1 0", "V 2 0"]),
        ("p cnf 3 2\nx1 -2 0\n1 0\n", ["s cnf 1 3 2", "V 1 0", "V 2 0", "V -3 0"]),
        ("p cnf 3 2\n1 0\n-1 0\n", ["s cnf 0 3 2"]),
        ("p cnf 3 1\ne 1 0\na 2 0\n1 2 0\n", ["s cnf 1 3 1", "V 1 0"]),
        ("p cnf 4000000000 1\n1 0\n", ["s cnf 1 4000000000 1", "V 1 0"]),
    ],
)
def test_the_command_and_the_api_give_the_same_values(text, lines, tmp_path, capsys):
    (tmp_path / "f").write_text(text)
    main(["solve", str(tmp_path / "f")])
    assert [line for line in capsys.readouterr().out.splitlines() if not line.startswith("c")] == lines
    values = dqviz.solve(dqviz.parse(text)).outermost
    assert [f"V {name if value else '-' + name} 0" for name, value in values.items()] == lines[1:]


def test_no_value_is_invented_for_what_simplifying_removed():
    assert dqviz.solve(dqviz.simplify(dqviz.parse("p cnf 2 2\n1 0\n2 0\n"))).outermost.get("1") is not False

"""solve --dqrat, as a user runs it."""

import time
from pathlib import Path

import pytest
from dqrat_checker import verifies
from helpers import FALSE_CNF, TRUE_CNF, pigeonhole

from dqviz.cli.main import main
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline.events import Solution
from dqviz.proofs.search import dqrat_for


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, *flags):
        Path("in").write_text(text)
        return main(["solve", "in", "--dqrat", "proof", *flags]), capsys.readouterr().out

    return run


@pytest.mark.parametrize("flags", [[], ["--engine", "elimination"], ["--certificate", "conflict"]])
def test_a_false_file_gets_a_proof(solve, flags):
    code, printed = solve(FALSE_CNF, *flags)
    assert code == 20
    assert "DQRAT" not in printed
    assert verifies(FALSE_CNF, Path("proof").read_text())


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 3 2\na 2 3 0\nd 1 2 0\n3 -1 0\n-3 1 0\n",
        "p cnf 2 2\ne 2 0\na 1 0\n1 2 0\n-1 -2 0\n",
        "p cnf 2 2\na 1 0\n1 2 0\n-1 -2 0\n",
        FALSE_CNF + "c the end\n",
    ],
)
def test_a_file_that_dqrat_check_would_misread_gets_advice_that_helps(solve, text):
    assert "--renumber" in solve(text)[1]
    assert verifies(text, Path("proof").read_text())
    assert main(["simplify", "in", "--stage", "input", "--renumber", "-o", "new.dqdimacs"]) == 0
    assert "DQRAT" not in solve(Path("new.dqdimacs").read_text())[1]


@pytest.mark.parametrize(
    ("text", "code", "reason"),
    [(TRUE_CNF, 10, "the formula is true"), ("forall x exists y(): x <-> y", 20, "it needs a file of plain clauses")],
)
def test_a_comment_says_why_there_is_none(solve, text, code, reason):
    returned, printed = solve(text)
    assert returned == code
    assert f"c no DQRAT proof: {reason}" in printed
    assert not Path("proof").exists()


def test_the_time_limit_covers_the_search():
    source = Source("hard", pigeonhole(14).encode())
    text, remark = dqrat_for(source, Solution(verdict=False), Options(timeout=60), time.monotonic() - 60)
    assert text is None
    assert "no conflict was found" in remark
    assert "time limit" in remark

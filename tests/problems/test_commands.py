import json
import shlex
import shutil
import sys

import pytest
from helpers import EXAMPLES, TRUE_CNF

import dqviz
from dqviz.cli.main import main
from dqviz.experiments.results import read_results
from dqviz.formats.errors import MissingSpecificationError
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source

ADDER, SPECIFICATION, ARBITER = (str(EXAMPLES / name) for name in ("adder.blif", "adder.spec.bench", "arbiter.aag"))


def test_a_design_is_solved_and_its_certificate_checked(tmp_path):
    certificate = str(tmp_path / "why")
    assert main(["solve", ADDER, "--spec", SPECIFICATION, "--certificate", certificate]) == 20
    assert main(["check", ADDER, certificate, "--spec", SPECIFICATION]) == 0


def test_the_api_reads_and_encodes_designs_and_games(tmp_path):
    dqviz.write(dqviz.read(ADDER, spec=SPECIFICATION), tmp_path / "adder.dqdimacs")
    assert dqviz.solve(dqviz.read(tmp_path / "adder.dqdimacs")).verdict is False
    assert dqviz.solve(dqviz.read(ARBITER)).verdict is True


def test_the_api_explains_a_design_in_its_own_names():
    explanation = dqviz.explain(dqviz.read(ADDER, spec=SPECIFICATION))
    assert (explanation.outputs, [box for box, _ in explanation.needs]) == (("s2",), ["top_sum"])


@pytest.mark.parametrize(
    "text", [".model m\n.end\n", "title\n.model m\n", "aag 1 1 0 1 0\n2\n2\n", "module m; endmodule"]
)
def test_a_design_asks_for_its_specification(text):
    with pytest.raises(MissingSpecificationError, match="--spec"):
        read_source(Source("design", text.encode()))


def test_a_formula_takes_no_specification():
    with pytest.raises(dqviz.InputError, match="only a design"):
        read_source(Source("formula", TRUE_CNF.encode(), Source.load(SPECIFICATION)))


def test_a_workspace_stands_for_its_design_and_specification():
    design, specification = ({"name": "file", "source": Source.load(path).text()} for path in (ADDER, SPECIFICATION))
    stored = json.dumps({"format": "dqviz-workspace", **design, "specification": specification})
    assert len(read_source(Source("saved.dqviz", stored.encode())).problem.boxes) == 3


@pytest.mark.parametrize("flag", ["--spec", "--answers"])
def test_a_batch_finds_games_and_the_specifications_of_designs(flag, tmp_path):
    for path in (ADDER, SPECIFICATION, ARBITER):
        shutil.copy(path, tmp_path)
    (tmp_path / "answers.tsv").write_text("design\tspec\tanswer\nadder.blif\tadder.spec.bench\tUNSAT\n")
    given = tmp_path / ("answers.tsv" if flag == "--answers" else "adder.spec.bench")
    reads_dimacs = shlex.join(
        [sys.executable, "-c", "import sys; sys.exit(0 if 'p cnf' in open(sys.argv[1]).read() else 1)"]
    )
    runs = ["--config", "ours=engine=expansion", "--solver", f"other={reads_dimacs}"]
    assert main(["bench", str(tmp_path), flag, str(given), "-o", str(tmp_path / "out.csv"), *runs]) == 0
    rows = sorted(read_results(str(tmp_path / "out.csv")), key=lambda row: (row.configuration, row.file))
    assert [(row.status, row.verdict) for row in rows] == [
        ("unknown", "UNKNOWN"),
        ("unknown", "UNKNOWN"),
        ("solved", "UNSAT"),
        ("solved", "SAT"),
    ]


def test_the_window_gets_a_design_with_its_specification(monkeypatch):
    opened = []
    monkeypatch.setattr("dqviz.cli.window._obstacle", lambda: "")
    monkeypatch.setattr("dqviz.gui.application.run", opened.extend)
    main([ADDER, "--spec", SPECIFICATION])
    assert opened == [Source.load(ADDER, SPECIFICATION)]

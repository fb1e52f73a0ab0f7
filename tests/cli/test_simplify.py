"""What simplify keeps of a file, and what it writes when time runs out."""

import subprocess
import sys

import oracle
import pytest
from generators import parse
from helpers import FALSE_CNF, RUNNING_EXAMPLE

from dqviz.cli.main import main

# Where a child is a fork, it has the test's patches.
FORKED = """
import sys, time, {0}
from dqviz.cli.main import main
{0}.{1} = lambda *_, **__: time.sleep(99)
sys.exit(main())
"""


@pytest.fixture
def simplify(tmp_path):
    def run(text, *flags):
        (tmp_path / "in").write_text(text)
        assert main(["simplify", str(tmp_path / "in"), "-o", str(tmp_path / "out.dqdimacs"), *flags]) == 0
        return (tmp_path / "out.dqdimacs").read_text()

    return run


def test_the_sampling_set_stays_with_the_outermost_block(simplify):
    text = "p cnf 4 2\nc ind 1 0\nc ind 4 2 0\n1 2 0\n-3 2 0\n"
    kept = simplify(text, "--keep-outermost")
    assert "\nc ind 1 4 2 0\n" in kept and {"1", "2", "3", "4"} <= set(parse(kept).prefix.names)
    assert "c ind" not in simplify(text)


def test_an_inner_variable_leaves_the_sampling_set_with_a_warning(simplify, capsys):
    assert "\nc ind 1 0\n" in simplify("c ind 1 3 0\np cnf 3 1\ne 1 0\na 2 0\ne 3 0\n1 2 3 0\n", "--keep-outermost")
    assert "'c ind' keeps only" in capsys.readouterr().err


def test_a_limit_that_is_not_reached_changes_nothing(simplify):
    text = RUNNING_EXAMPLE.read_text()
    assert simplify(text, "--timeout", "99") == simplify(text)


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked child has the patch")
@pytest.mark.parametrize(
    ("module", "stuck", "code"),
    [
        ("dqviz.cli.common", "read_source", 3),
        ("dqviz.pipeline.document", "extract_circuit", 0),
        ("dqviz.pipeline.document", "Document.measure", 0),
    ],
)
def test_a_stage_that_never_ends_leaves_the_best_form_so_far(module, stuck, code):
    command = [sys.executable, "-c", FORKED.format(module, stuck), "simplify", "-", "-o", "-", "--timeout", "0.7"]
    result = subprocess.run(command, input=FALSE_CNF, capture_output=True, text=True, timeout=60)
    assert (result.returncode, "time limit" in result.stderr) == (code, True)
    assert result.stdout == "" if code else oracle.truth(parse(result.stdout)) is False

"""Streams are written to, never replaced."""

import json
import subprocess

import pytest
from helpers import COMMAND, RUNNING_EXAMPLE, TRUE_CNF, run_dqviz


@pytest.mark.parametrize("target", ["/dev/stdout", "-", "/dev/fd/1", "log"])
def test_a_redirected_log_keeps_what_it_had(target, tmp_path):
    (tmp_path / "log").write_text("kept\n")
    with open(tmp_path / "log", "a") as log:
        subprocess.run([*COMMAND, "solve", RUNNING_EXAMPLE, "--certificate", target], stdout=log, cwd=tmp_path)
    text = (tmp_path / "log").read_text()
    assert text.startswith("kept\n") and 0 < text.index("s cnf 1") < text.index("aag ")
    assert [path.name for path in tmp_path.iterdir()] == ["log"]


def test_another_descriptor_is_appended_to(tmp_path):
    (tmp_path / "log").write_text("kept\n")
    with open(tmp_path / "log", "a") as log:
        run_dqviz("simplify", RUNNING_EXAMPLE, "-o", f"/dev/fd/{log.fileno()}", pass_fds=[log.fileno()])
    assert (tmp_path / "log").read_text().startswith("kept\nc Written by dqviz")


def test_a_dash_is_standard_output_in_the_format_asked_for(tmp_path):
    def output(*arguments):
        return run_dqviz(*arguments, input=TRUE_CNF, cwd=tmp_path).stdout

    assert json.loads(output("solve", "-", "--stats", "-").partition("s cnf 1 4 4\n")[2])["verdict"] == "true"
    assert "\nfile,verdict," in output("solve", "-", "--stats", "-", "--format", "csv")
    assert output("simplify", "-", "-o", "-", "--format", "dqcir").startswith("#QCIR")
    assert list(tmp_path.iterdir()) == []


def test_pictures_and_results_go_to_standard_output(tmp_path):
    def output(*arguments):
        return subprocess.run([*COMMAND, *arguments], capture_output=True, cwd=tmp_path).stdout

    assert b"<svg" in output("render", RUNNING_EXAMPLE, "-o", "-")
    assert output("render", RUNNING_EXAMPLE, "-o", "-", "--format", "png").startswith(b"\x89PNG")
    header, row = output("bench", RUNNING_EXAMPLE, "-o", "-", "--config", "plain=jobs=1").splitlines()
    assert header.startswith(b"file,") and b",plain,SAT," in row
    assert list(tmp_path.iterdir()) == []

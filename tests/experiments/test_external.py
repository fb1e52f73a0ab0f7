"""Other solvers get the user's environment and their own words, and leave nothing behind."""

import os
import shlex
import signal
import subprocess
import sys

import pytest
from helpers import COMMAND, TRUE_CNF, eventually

from dqviz.experiments.plan import split_command
from dqviz.processes.programs import users_environment


def test_a_windows_path_loses_its_quotes_and_keeps_its_backslashes():
    assert split_command(r'"C:\Program Files\it\'s.exe" -v {}', posix=False) == [
        r"C:\Program Files\it\'s.exe",
        "-v",
        "{}",
    ]
    assert split_command(r"a\ b 'c #d' {}", posix=True) == ["a b", "c #d", "{}"]


@pytest.mark.parametrize("original", [None, "/theirs"])
def test_the_libraries_of_the_bundle_are_not_passed_on(original, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setenv("LD_LIBRARY_PATH", "/bundle")
    monkeypatch.setenv("LD_LIBRARY_PATH_ORIG", original or "")
    assert users_environment().get("LD_LIBRARY_PATH") == original


def test_a_stopped_batch_leaves_no_temporary_folder(tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    (tmp_path / "a.cnf").write_text(TRUE_CNF)
    solver = "slow=" + shlex.join([sys.executable, "-c", "import time; time.sleep(99)"])
    command = [*COMMAND, "bench", tmp_path / "a.cnf", "-o", tmp_path / "out.csv", "--solver", solver, "--timeout", "99"]
    with subprocess.Popen(command, env={**os.environ, "TMPDIR": str(scratch)}) as process:
        eventually(lambda: list(scratch.rglob("instance.*")))
        process.send_signal(signal.SIGTERM)
    assert list(scratch.iterdir()) == []

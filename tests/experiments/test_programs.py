"""However a program ends, its descendants end with it."""

import subprocess
import sys

import psutil
import pytest
from helpers import eventually, is_alive

from dqviz.processes.endings import STOPPED, Cause
from dqviz.processes.programs import Exit, run_program
from dqviz.processes.waiting import Limits, deadline_in

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses sh, and a fork")

WITH_A_DESCENDANT = "sleep 99 & echo $! > new; mv new pid; "


def has_ended(pid_file):
    try:
        return not is_alive(psutil.Process(int(pid_file.read_text())))
    except psutil.NoSuchProcess:
        return True


def test_words_reach_the_program_as_they_are():
    assert run_program(["echo", "$HOME; *"], Limits(), capture=True) == Exit(0, "$HOME; *\n")


def test_limits_end_it():
    assert run_program(["sleep", "99"], Limits(deadline_in(0.05))).cause is Cause.TIME
    assert run_program(["sleep", "99"], Limits(megabytes=0.001)).cause is Cause.MEMORY


def test_an_orphan_ends_with_the_program(tmp_path):
    assert run_program(["sh", "-c", WITH_A_DESCENDANT + "exit 10"], Limits(), folder=tmp_path) == Exit(10)
    eventually(lambda: has_ended(tmp_path / "pid"))


def test_a_descendant_in_another_session_ends_on_stop(tmp_path):
    limits = Limits(cancelled=(tmp_path / "pid").exists)
    assert run_program(["sh", "-c", f"setsid {WITH_A_DESCENDANT} wait"], limits, folder=tmp_path) == STOPPED
    eventually(lambda: has_ended(tmp_path / "pid"))


def test_descendants_end_when_the_caller_is_killed(tmp_path):
    code = f"from dqviz.processes.programs import *; run_program(['sh', '-c', '{WITH_A_DESCENDANT} wait'], Limits())"
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path) as caller:
        eventually(lambda: (tmp_path / "pid").exists() and len(psutil.Process(caller.pid).children()) == 2)
        caller.kill()
    eventually(lambda: has_ended(tmp_path / "pid"))

"""Children and limits, as a shell, a container or a script with much memory meets them."""

import os
import signal
import subprocess
import sys
import time
from unittest.mock import Mock

import psutil
import pytest
from helpers import COMMAND, descendants, eventually, is_alive, pigeonhole, send_more_than_a_pipe_holds, sleep_for_ever

from dqviz.pipeline import race
from dqviz.processes import system, waiting
from dqviz.processes.children import Child
from dqviz.processes.endings import OUT_OF_TIME, Cause, Ending
from dqviz.processes.waiting import Limits, only_message

HOLDING_MEMORY = """
import sys, dqviz
if __name__ == "__main__":
    ballast = b"x" * 400_000_000
    print(dqviz.solve(dqviz.parse(sys.argv[1]), memory=300, timeout=1.5).reason)
"""


def test_only_the_memory_of_the_solve_counts(tmp_path):
    (tmp_path / "script.py").write_text(HOLDING_MEMORY)
    result = subprocess.run([sys.executable, tmp_path / "script.py", pigeonhole(14)], capture_output=True, text=True)
    assert result.stdout == "the time limit was reached\n"


def test_an_exit_code_is_not_blamed_on_memory():
    child = Child(sys.exit)  # With anything but a number, it exits with 1.
    assert only_message(child, Limits()) == Ending(Cause.CRASH, "ended unexpectedly (exit code 1)")


def test_a_solve_outlives_its_shell(tmp_path):
    (tmp_path / "hard").write_text(pigeonhole(14))
    script = 'set -m; "$@" solve hard --jobs 1 --timeout 4 > log & disown; read'
    with subprocess.Popen(
        ["bash", "-c", script, "-", *COMMAND], cwd=tmp_path, stdin=subprocess.PIPE, start_new_session=True
    ) as shell:
        eventually(lambda: any(child.status() == psutil.STATUS_STOPPED for child in descendants(shell.pid)))
    eventually(lambda: "s cnf" in (tmp_path / "log").read_text())
    assert signal.strsignal(signal.SIGHUP) not in (tmp_path / "log").read_text()


def test_ctrl_z_suspends_the_engines_too(tmp_path):
    (tmp_path / "hard").write_text(pigeonhole(14))
    # A process group of its own, as a shell gives it. In a session of its own it would ignore the signal.
    with subprocess.Popen([*COMMAND, "solve", "hard"], cwd=tmp_path, stdout=subprocess.PIPE, process_group=0) as solve:
        try:
            assert any(b"engines:" in line for line in solve.stdout)
            eventually(lambda: descendants(solve.pid))
            solve.send_signal(signal.SIGTSTP)
            eventually(lambda: psutil.Process(solve.pid).status() == psutil.STATUS_STOPPED)
            eventually(lambda: all(engine.status() == psutil.STATUS_STOPPED for engine in descendants(solve.pid)))
            solve.send_signal(signal.SIGCONT)
            eventually(lambda: any(engine.status() == psutil.STATUS_RUNNING for engine in descendants(solve.pid)))
        finally:
            solve.kill()


def test_a_runner_keeps_its_deadline_without_its_parent():
    child = Child(race._work_until, time.monotonic(), sleep_for_ever)
    assert only_message(child, Limits()) == OUT_OF_TIME


def test_a_broken_pipe_is_a_death(monkeypatch):
    """On Windows, waiting on the pipe of a dead child raises."""
    monkeypatch.setattr(waiting, "wait", Mock(side_effect=BrokenPipeError))
    assert only_message(Child(sys.exit), Limits()).cause is Cause.CRASH


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        (Limits(deadline=0), Cause.TIME),
        (Limits(cancelled=lambda: True), Cause.STOPPED),
        (Limits(megabytes=-1), Cause.MEMORY),
    ],
)
def test_each_limit_has_its_ending(limits, cause):
    child = Child(sleep_for_ever)
    assert only_message(child, limits).cause is cause
    assert not child.is_alive()


@pytest.mark.parametrize(
    ("own", "folder", "files"),
    [
        ("0::/a/b", "a", {"memory.max": 300, "memory.current": 250, "memory.stat": "inactive_file"}),
        (
            "4:memory:/a",
            "memory/a",
            {"memory.limit_in_bytes": 300, "memory.usage_in_bytes": 250, "memory.stat": "total_inactive_file"},
        ),
    ],
)
def test_the_default_limit_heeds_a_container(own, folder, files, tmp_path, monkeypatch):
    os.makedirs(tmp_path / folder)
    (tmp_path / "own").write_text(own + "\n")
    for name, value in files.items():
        (tmp_path / folder / name).write_text(f"{value} {50 << 20}" if name == "memory.stat" else str(value << 20))
    for name, value in (("_CGROUPS", tmp_path), ("_OWN_CGROUPS", tmp_path / "own"), ("LINUX", True)):
        monkeypatch.setattr(system, name, value)
    assert (system.memory_limit(0), system.memory_limit(7)) == (80, 7)


@pytest.mark.parametrize(
    ("own", "files", "cores"),
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/a", {"a/cpu.max": "max 100000"}, 64),
        ("3:cpu,cpuacct:/a", {"cpu/a/cpu.cfs_quota_us": "50000", "cpu/a/cpu.cfs_period_us": "100000"}, 1),
        ("3:cpu,cpuacct:/a", {"cpu/a/cpu.cfs_quota_us": "-1", "cpu/a/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_the_cores_are_those_of_a_containers_quota(own, files, cores, tmp_path, monkeypatch):
    for name, text in {"own": own, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    for name, value in (("_CGROUPS", tmp_path), ("_OWN_CGROUPS", tmp_path / "own"), ("LINUX", True)):
        monkeypatch.setattr(system, name, value)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(64), raising=False)
    assert system.core_count() == cores


def test_a_child_that_is_paused_in_mid_message_does_not_block_the_wait():
    child = Child(send_more_than_a_pipe_holds)
    try:
        eventually(child.connection.poll)
        child.pause()
        assert waiting.wait_for(child, Limits(deadline=time.monotonic())) == OUT_OF_TIME
        child.resume()
        assert waiting.wait_for(child, Limits()) == bytes(4_000_000)
    finally:
        child.kill()


KILLED_AS_ITS_PROGRAM_STARTS = """
import os, signal, subprocess, sys
from dqviz.processes.programs import run_program
from dqviz.processes.waiting import Limits
start = subprocess.Popen
def start_and_die(*arguments, **keywords):
    print(start(*arguments, **keywords).pid, flush=True)
    os.kill(os.getpid(), signal.SIGKILL)
subprocess.Popen = start_and_die
run_program([sys.executable, "-c", "import time; time.sleep(600)"], Limits())
"""


@pytest.mark.skipif(not system.LINUX, reason="only Linux has the guard")
def test_a_program_ends_with_a_parent_that_is_killed_as_it_starts():
    result = subprocess.run([sys.executable, "-c", KILLED_AS_ITS_PROGRAM_STARTS], capture_output=True, text=True)
    assert result.returncode == -signal.SIGKILL
    program = int(result.stdout)
    eventually(lambda: not any(is_alive(each) for each in psutil.process_iter() if each.pid == program))

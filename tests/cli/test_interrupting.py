"""Time limits and Ctrl-C, wherever they find the work."""

import os
import subprocess
import sys

import pytest
from helpers import pigeonhole

from dqviz.cli.main import main

CONFLICT = "dqviz conflict 1\na \n"  # The one assignment of no universals, which leaves it all to the SAT solver.


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("text", [pigeonhole(14), "1 2 0\n" * 2_000_000 + "never read"], ids=["checking", "reading"])
def test_a_check_that_runs_out_of_time_has_its_own_exit_code(text, tmp_path, capsys):
    (tmp_path / "f").write_text(text)
    (tmp_path / "c").write_text(CONFLICT)
    assert main(["check", str(tmp_path / "f"), str(tmp_path / "c"), "--timeout", "0.2"]) == 3
    assert "not checked: the time limit" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_in_the_api_is_a_keyboard_interrupt_each_time():
    result = run_python(f"""
import os, signal, subprocess, time, dqviz
signal.signal(signal.SIGINT, signal.default_int_handler)
formula = dqviz.parse({pigeonhole(14)!r})
for work in (lambda: dqviz.check(formula, {CONFLICT!r}), lambda: time.sleep(30)):
    try:
        subprocess.Popen(["sh", "-c", f"sleep 0.4; kill -INT {{os.getpid()}}"])
        work()
    except KeyboardInterrupt:
        print("interrupted")
""")
    assert (result.stdout.split(), result.stderr, result.returncode) == (["interrupted"] * 2, "", 0)


def test_ctrl_c_while_importing_prints_nothing():
    result = run_python("""
import runpy, sys
class Interrupt:
    def find_spec(self, name, *_):
        if name == "argparse":
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupt())
runpy.run_module("dqviz", run_name="__main__")
""")
    assert (result.returncode, result.stderr) == (130, "")

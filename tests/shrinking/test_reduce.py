"""Whole reductions, with real programs."""

import gzip
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from functools import partial

import faulty_solver
import generators
import oracle
import psutil
import pytest
from helpers import COMMAND, FALSE_CNF, TRUE_CNF, descendants, eventually, is_alive

from dqviz.cli.main import main
from dqviz.formats.source import Source
from dqviz.processes import programs
from dqviz.processes.waiting import Limits, deadline_in
from dqviz.shrinking import shrink as shrinking
from dqviz.shrinking.failures import Program
from dqviz.shrinking.shrink import NotShrinkableError, shrink
from dqviz.shrinking.workers import Result, Workers

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the programs are shell scripts")

# Two boxes that see one input each are to give the conjunction of both inputs by their parity.
FALSE_PEC = (
    "p cnf 6 9\na 1 2 0\nd 3 1 0\nd 4 2 0\nd 5 1 2 0\nd 6 1 2 0\n"
    "-5 1 0\n-5 2 0\n5 -1 -2 0\n-6 3 4 0\n-6 -3 -4 0\n6 -3 4 0\n6 3 -4 0\n5 -6 0\n-5 6 0\n"
)
TRUE_PEC = "p cnf 4 5\na 1 2 0\nd 3 1 0\nd 4 1 2 0\n-4 3 0\n-4 2 0\n4 -3 -2 0\n3 0\n3 -1 0\n"
CNF = "p cnf 9 4\n1 2 0\n-2 7 3 0\n4 5 0\n9 -1 0\n"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Every test leaves no file and no process."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    monkeypatch.chdir(tmp_path)
    before = descendants()
    yield folder
    assert not list(folder.iterdir())
    assert set(descendants()) <= set(before)


def script(text, **settings):
    return Program(("sh", "-c", text, "sh"), **settings)


def shrunk(text, program, **keywords):
    return shrink(Source("input", text.encode()), program, **{"jobs": 1, **keywords})


def shrunk_to_three_clauses(text, fault):
    """Most runs would come after that, to show that nothing smaller fails."""
    seen = []
    program = Program((sys.executable, faulty_solver.__file__, fault))
    return shrunk(text, program, output="out", listen=seen.append, cancelled=lambda: seen[-1].size.parts <= 3)


def reduce(tmp_path, text, *arguments):
    (tmp_path / "in.cnf").write_text(text)
    return main(["reduce", "in.cnf", "--jobs", "1", *arguments])


@pytest.mark.parametrize(
    ("fault", "text", "truth"),
    [("ignores-dependencies", FALSE_PEC, False), ("unsound-rule", TRUE_PEC, True)],
    ids=["false", "true"],
)
def test_a_wrong_answer_stays_wrong(tmp_path, fault, text, truth):
    last = shrunk_to_three_clauses(text, fault)
    assert last.failure.endswith(f"but the formula is {str(truth).lower()}")
    assert last.size.parts <= 3
    assert oracle.truth(generators.parse((tmp_path / "out").read_text())) is truth
    assert faulty_solver.FAULTS[fault](*faulty_solver.read("out")) is not truth


def test_a_crash_on_a_pattern_keeps_the_pattern():
    last = shrunk_to_three_clauses(FALSE_PEC, "crashes")
    assert "is_chain" in last.failure
    assert last.size.parts <= 3
    assert generators.parse(last.best.data.decode()).prefix.shape() == "DQBF"


def test_a_crash_does_not_turn_into_another():
    last = shrunk(CNF, script('grep -q "7 3 0" "$1" && kill -SEGV $$; kill -ABRT $$'))
    assert last.best.data == b"p cnf 7 1\n7 3 0\n"


def test_a_hang_stays_a_hang():
    last = shrunk("p cnf 7 2\n1 0\n7 0\n", script('grep -q "^7 0" "$1" && sleep 99; exit 3', timeout=0.4), jobs=4)
    assert last.failure == "does not end within 0.4 s"
    assert last.size.parts == 1


def test_the_memory_limit_holds():
    hog = Program((sys.executable, "-c", "import time; kept = b'x' * 60_000_000; time.sleep(99)"), memory=40)
    assert shrunk("p cnf 1 1\n1 0\n", hog).failure == "needs more than 40 MB"


def test_a_candidate_without_a_checked_verdict_is_not_accepted(monkeypatch):
    class Undecided(Workers):
        def results(self, trials):
            for subject, result in super().results(trials):
                yield subject, result if isinstance(subject, int) else Result(result.behaviour, None)

    monkeypatch.setattr(shrinking, "Workers", Undecided)
    last = shrunk(FALSE_CNF, script("echo s cnf 1"))
    assert last.size == last.original and last.undecided > 0


@pytest.mark.parametrize(
    ("program", "message"),
    [
        (script("exit 10"), "answers true, which is right"),
        (script("echo s UNKNOWN"), "ends without a verdict"),
        (script("echo no luck; exit 1", is_test=True), r"does not exit 0 \(exit code 1: no luck\)"),
        (script("sleep 99", is_test=True, timeout=0.05), "the test does not end within"),
        (Program(("no-such-solver",)), "cannot be started"),
        (script("./no-such-solver"), "cannot be started"),
    ],
)
def test_a_first_run_that_does_not_fail_is_reported(tmp_path, program, message):
    with pytest.raises(NotShrinkableError, match=message):
        shrunk(TRUE_CNF, program, output="out")
    assert not (tmp_path / "out").exists()


def test_a_failure_that_comes_and_goes_is_reported(tmp_path):
    with pytest.raises(NotShrinkableError, match="only sometimes: in 1 of 5 runs it answers false"):
        shrunk(TRUE_CNF, script(f"mkdir {shlex.quote(str(tmp_path))}/once && exit 20; exit 10"))


def test_a_failure_that_hangs_on_the_spelling_is_reported():
    with pytest.raises(NotShrinkableError, match="spelling"):
        shrunk("p cnf 2 1\n1   2 0\n", script('grep -q "1   2" "$1"', is_test=True))


def test_runs_share_the_cores_and_the_result_is_the_same(tmp_path):
    test = f'echo $PPID >> {shlex.quote(str(tmp_path))}/parents; grep -q -- "-[12] " "$1"'
    results = [shrunk(CNF, script(test, is_test=True), jobs=jobs).best for jobs in (1, 3)]
    assert results[0] == results[1]
    assert len(set((tmp_path / "parents").read_text().split())) == 1 + 3


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt daemons")
def test_what_a_program_leaves_behind_is_removed(tmp_path):
    pids = shlex.quote(str(tmp_path / "pids"))
    daemon = f"setsid sh -c 'echo $$ >> {pids}; touch started; exec sleep 99' &"
    litter = f'touch here "$1.log"; mktemp; {daemon} until test -e started; do sleep 0.01; done'
    assert shrunk("p cnf 1 1\n1 0\n", script(litter, is_test=True)).finished
    assert not any(psutil.pid_exists(int(pid)) for pid in (tmp_path / "pids").read_text().split())
    assert not (tmp_path / "here").exists()


def test_cancelling_returns_the_best_so_far_which_is_always_on_disk(tmp_path):
    seen = []

    def listen(progress):
        seen.append(progress)
        assert not progress.failure or (tmp_path / "out").read_bytes() == progress.best.data

    def cancelled():
        return seen[-1].size < seen[-1].original

    last = shrunk(CNF, script("true", is_test=True), output="out", listen=listen, cancelled=cancelled)
    assert not last.finished and last.size < last.original


def test_the_command_takes_a_relative_script_with_no_shell_and_shows_progress(tmp_path, capsys):
    (tmp_path / "my test.sh").write_text(
        'test "$1" = "\\$HOME;" && case "$2" in *.cnf) grep -q 7 "$2";; *) false;; esac'
    )
    assert reduce(tmp_path, CNF, "-o", "out.cnf.gz", "--test", "sh 'my test.sh' $HOME;") == 0
    assert gzip.decompress((tmp_path / "out.cnf.gz").read_bytes()) == b"p cnf 7 1\n7 0\n"
    printed = capsys.readouterr()
    assert printed.out.startswith("out.cnf.gz: 1 clause, 1 variable, from 4 clauses, 7 variables")
    assert "1 clause, 1 variable · " in printed.err


def test_standard_output_gets_only_the_result(tmp_path, capfd):
    assert reduce(tmp_path, CNF, "-o", "-", "--test", "grep -q 7") == 0
    assert capfd.readouterr().out == "p cnf 7 1\n7 0\n"


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["-o", "in.cnf", "--test", "true"], 2, "would overwrite"),
        (["-o", "check.sh", "--test", "sh check.sh"], 2, "would overwrite"),
        (["-o", "out", "--solver", "no-such-solver"], 2, "not a program"),
        (["-o", "out", "--solver", "'"], 2, "no closing quotation"),
        (["-o", "out", "--test", "false"], 1, "no failure to keep"),
        (["-o", "missing/out", "--test", "true"], 1, "cannot be written"),
    ],
)
def test_the_command_says_what_is_wrong(tmp_path, capsys, arguments, code, message):
    (tmp_path / "check.sh").write_text("true")
    assert reduce(tmp_path, CNF, *arguments) == code
    assert message in capsys.readouterr().err


def test_ctrl_c_keeps_the_best_and_ends_the_programs(tmp_path):
    (tmp_path / "in.cnf").write_text(CNF)
    test = shlex.join(["sh", "-c", 'grep -q "^p cnf .* 1$" "$0" && exec sleep 99; true'])
    command = [*COMMAND, "reduce", "in.cnf", "-o", "out", "--test", test, "--timeout", "99"]
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # A background job inherits it as ignored.
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, preexec_fn=heeding) as process:
        out = tmp_path / "out"
        eventually(lambda: out.exists() and out.read_text() != CNF and len(descendants(process.pid)) > 2)
        running = descendants(process.pid)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[0].startswith("Stopped. out: ")
    assert process.returncode == 130
    assert sum(map(len, generators.parse(out.read_text()).clauses)) < sum(map(len, generators.parse(CNF).clauses))
    eventually(lambda: not any(map(is_alive, running)))


def test_an_endless_log_does_not_fill_the_disk(monkeypatch):
    monkeypatch.setattr(programs, "_MOST_LOGGED_BYTES", 0)
    until_trimmed = "import os\nos.write(1, b'log')\nwhile os.fstat(1).st_size: pass\nos.write(1, b'end')"
    ended = programs.run_program([sys.executable, "-c", until_trimmed], Limits(deadline_in(60)), capture=True)
    assert ended.code == 0 and "log" not in ended.output


def test_a_strange_extension_stays_out_of_the_command():
    progress = shrink(Source("input.a;b c", CNF.encode()), script("grep -q 7 {}", is_test=True), jobs=1)
    assert progress.best.name == "input-small.cnf"

"""The command line and the public API, as a script would use them."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from xml.etree import ElementTree

import oracle
import pygraphviz
import pytest
from generators import parse
from helpers import (
    COMMAND,
    FALSE_CNF,
    RUNNING_EXAMPLE,
    TRUE_CNF,
    descendants,
    eventually,
    is_alive,
    pigeonhole,
    run_dqviz,
)

import dqviz
from dqviz.cli import window
from dqviz.formats.dqbf import write_dqbf
from dqviz.formula.pec import partial_adder
from dqviz.localization.nnf import normalize_to_nnf
from dqviz.options import Options
from dqviz.pipeline.events import Acted
from dqviz.pipeline.solve import solve


@pytest.fixture
def file(tmp_path):
    def write(text, name="formula"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize("engine", ["auto", "elimination", "instantiation", "expansion"])
@pytest.mark.parametrize(("text", "line", "code"), [(TRUE_CNF, "s cnf 1 4 4", 10), (FALSE_CNF, "s cnf 0 3 2", 20)])
def test_solve_and_check(engine, text, line, code, file, tmp_path):
    certificate, statistics = tmp_path / "proof", tmp_path / "stats.json"
    flags = ["--engine", engine, "--no-preprocess", "--certificate", certificate, "--stats", statistics]
    result = run_dqviz("solve", "-", *flags, input=text)
    assert (result.returncode, result.stderr) == (code, "")
    assert [each for each in result.stdout.splitlines() if not each.startswith("c")] == [line]
    stages = json.loads(statistics.read_text())["stages"]
    assert {"seconds", "peak_mb", "nodes", "edges", "universals", "existentials", "dependencies"} <= stages[0].keys()
    assert stages[-1]["stage"] == "solve"
    assert run_dqviz("check", file(text), certificate).returncode == 0


AIGER = "aag 2 2 0 2 0\n2\n4\n{}\n{}\ni0 1\ni1 2\no0 3\no1 4\n"


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (AIGER.format(2, 5), ""),
        (AIGER.format(2, 4), "the matrix is false"),
        (AIGER.format(4, 5), "outside its dependency set"),
        (AIGER.format(2, 8), "not defined"),
        ("aag 1 1 0 1 0\n2\n2\ni0 1\no0 3\n", "no function for '4'"),
        ("aag 2 1 0 1 1\n2\n4\n4 4 2\ni0 1\no0 3\n", "in terms of itself"),
        ("aag 1 1 0 0 0\n2\ni0 3\n", "not a universal"),
        ("dqviz conflict 1\nu 1\nu 2\na 00\na 11\n", "can be satisfied"),
        ("dqviz conflict 1\nu 1\na 0\n", "exactly the universal"),
        ("nonsense", "proof:1: a certificate starts with"),
    ],
)
def test_check_gives_the_reason(certificate, reason, file):
    result = run_dqviz("check", file(TRUE_CNF), file(certificate, "proof"))
    assert result.returncode == bool(reason)
    assert reason in result.stderr


def test_a_qbf_gets_its_outermost_block():
    result = run_dqviz("solve", "-", input="p cnf 3 2\ne 1 2 0\na 3 0\n1 3 0\n-2 -3 0\n")
    assert result.stdout.splitlines()[-3:] == ["s cnf 1 3 2", "V 1 0", "V -2 0"]


@pytest.mark.parametrize(
    ("limit", "reason"), [(["--timeout", "0.7"], "time limit"), (["--memory", "5"], "memory limit")]
)
def test_limits_give_unknown(limit, reason, file):
    result = run_dqviz("solve", file(pigeonhole(14)), *limit)
    assert result.returncode == 0
    assert reason in result.stdout
    assert result.stdout.splitlines()[-1].startswith("s cnf -1 ")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_ending_the_command_leaves_no_child(number, file):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell starts background jobs with SIGINT ignored, which the command would inherit.
    pipes["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        [*COMMAND, "solve", file(pigeonhole(14)), "--jobs", "1", "--timeout", "100"], **pipes
    ) as process:
        children = eventually(lambda: len(found := descendants(process.pid)) > 1 and found)
        process.send_signal(number)
        assert "Traceback" not in process.communicate()[1]
        assert process.returncode in (130, -signal.SIGKILL)
    eventually(lambda: not any(map(is_alive, children)))


@pytest.mark.parametrize("survivors", [0, 1])
def test_a_crashed_engine_does_not_end_the_solve(survivors):
    killed = []

    def crash(event):
        if isinstance(event, Acted) and event.engine not in killed and len(killed) < 2 - survivors:
            killed.append(event.engine)
            for child in descendants()[: 1 if survivors else None]:
                child.send_signal(signal.SIGSEGV)

    solution = solve(parse(pigeonhole(8 if survivors else 14)), Options(jobs=1, timeout=100), listen=crash)
    assert solution.verdict is (False if survivors else None)
    assert survivors or "crashed" in solution.reason


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["solve", "-"], 1, "<stdin>:2: expected an integer but found 'x'"),
        (["info", "missing"], 1, "missing: cannot be read"),
        (["simplify", RUNNING_EXAMPLE, "-o", "no/folder/out.dqbf"], 1, "cannot be written"),
        (["simplify", RUNNING_EXAMPLE, "-o", "out.xyz"], 2, "extension must be"),
        (["render", RUNNING_EXAMPLE, "-o", "out.svg", "--last-step", "3"], 2, "needs a .pdf"),
        (["solve", "-", "--timeout", "-1"], 2, "from 0 to"),
        (["solve", "-", "--set", "colour=red"], 2, "no option 'colour'"),
        (["slove", "file"], 2, "neither a file nor a command"),
    ],
)
def test_bad_input_and_usage(arguments, code, message, tmp_path):
    result = run_dqviz(*arguments, input="p cnf 1 1\n1 x 0\n", cwd=tmp_path)
    assert (result.returncode, message in result.stderr, "Traceback" in result.stderr) == (code, True, False)


def test_info_and_warnings():
    result = run_dqviz("info", "-", input=TRUE_CNF.replace("4 4", "4 9"))
    assert re.search(r"universals: +2\n.*prefix: +DQBF", result.stdout, re.DOTALL)
    assert result.stderr.startswith("<stdin>:1: warning: the header promises 9")


def test_trace_and_simplify_agree_on_steps(tmp_path):
    steps = list(map(json.loads, run_dqviz("trace", RUNNING_EXAMPLE, "--json").stdout.splitlines()))
    assert [step["index"] for step in steps] == list(range(1, len(steps) + 1))
    assert [(step["stage"], step["rule"], step["variable"]) for step in steps[:3]] == [
        ("localize", "distribute-exists", "y1"),
        ("localize", "push-exists", "y2"),
        ("localize", "push-forall", "x2"),
    ]
    output = tmp_path / "out.dqbf"
    run_dqviz("simplify", RUNNING_EXAMPLE, "-o", output, "--step", 3)
    assert "| (forall x2: " in output.read_text()
    assert oracle.truth(parse(output.read_text()))
    run_dqviz("simplify", RUNNING_EXAMPLE, "-o", output)
    assert output.read_text() == "true\n"


HOSTILE = r'forall "<b>&x" exists "\\N}%$_\"é"("<b>&x"): "<b>&x" | "\\N}%$_\"é"'
NO_DISPLAY = {
    name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
}


def test_render_needs_no_display_and_keeps_names_as_text(file, tmp_path):
    for extension in ("svg", "dot", "tex", "png", "pdf"):
        result = run_dqviz("render", file(HOSTILE), "-o", tmp_path / f"out.{extension}", env=NO_DISPLAY)
        assert (result.returncode, result.stderr) == (0, "")
    assert "<b>&x" in ElementTree.parse(tmp_path / "out.svg").getroot().itertext()
    drawn = pygraphviz.AGraph(str(tmp_path / "out.dot")).draw(format="svg", prog="dot")
    assert {"<b>&x", '\\N}%$_"é'} <= set(ElementTree.fromstring(drawn).itertext())
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")
    assert b"/ToUnicode" in (tmp_path / "out.pdf").read_bytes()


@pytest.mark.parametrize("latex", ["pdflatex", "lualatex"])
def test_tikz_and_latex_compile(latex, file, tmp_path):
    if not shutil.which(latex):
        pytest.skip(f"{latex} is not installed")
    run_dqviz("render", file(HOSTILE), "-o", tmp_path / "picture.tex", "--step", 1)
    run_dqviz("simplify", file(HOSTILE), "-o", tmp_path / "body.tex", "--step", 0)
    file(r"\documentclass{article}\begin{document}\input{body}\end{document}", "paper.tex")
    for name in ("picture.tex", "paper.tex"):
        assert subprocess.run([latex, "-halt-on-error", name], cwd=tmp_path, capture_output=True).returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="Wayland is Linux's")
def test_a_stale_wayland_display_is_named(tmp_path):
    result = run_dqviz(env=NO_DISPLAY | {"WAYLAND_DISPLAY": "gone-0", "XDG_RUNTIME_DIR": str(tmp_path)})
    assert result.returncode == 1 and result.stderr.startswith("dqviz: the Wayland display gone-0 does not answer")


def test_a_range_of_steps_is_one_page_each(tmp_path):
    run_dqviz("render", RUNNING_EXAMPLE, "-o", tmp_path / "slides.pdf", "--step", 2, "--last-step", 6)
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "slides.pdf").read_bytes())) == 5


def test_too_large_a_picture_is_refused_with_advice(file, tmp_path):
    large = file(write_dqbf(normalize_to_nnf(partial_adder(200, 2))))
    assert "export the part near the root" in run_dqviz("render", large, "-o", tmp_path / "out.svg", "--whole").stderr
    assert run_dqviz("render", large, "-o", tmp_path / "out.svg").returncode == 0


@pytest.mark.parametrize(("display", "message"), [({}, "no display"), ({"DISPLAY": ":3917"}, "does not answer")])
def test_without_a_display_the_window_says_what_to_do(display, message):
    result = run_dqviz(env=NO_DISPLAY | display)
    assert (result.returncode, message in result.stderr, "xvfb-run" in result.stderr) == (1, True, True)


def test_missing_libraries_are_named_with_their_command(monkeypatch):
    monkeypatch.setattr(window, "_loads", lambda library: "icccm" not in library)
    assert "sudo apt-get install libxcb-icccm4" in window.missing_libraries_advice("xcb")
    assert window.missing_libraries_advice("offscreen") == ""


def test_the_python_back_end_says_so():
    result = run_dqviz("solve", RUNNING_EXAMPLE, "--engine", "elimination", "--no-preprocess", "--set", "bdd=python")
    assert (result.returncode, "pure Python" in result.stdout) == (10, True)


def test_the_public_api(file, tmp_path):
    formula = dqviz.read(file(FALSE_CNF.replace("3 2", "3 5", 1)))
    assert "promises 5" in formula.warnings[0]
    dqviz.write(dqviz.simplify(formula, preprocess=False), tmp_path / "out.dqcir.gz")
    assert dqviz.solve(dqviz.read(tmp_path / "out.dqcir.gz"), timeout=100, engine="elimination").verdict is False
    assert dqviz.solve(formula, certificate=True).certificate.startswith("dqviz conflict")
    with pytest.raises(dqviz.InputError, match=":1: "):
        dqviz.read(file("p cnf 1"))
    with pytest.raises(ValueError, match="engine"):
        dqviz.solve(formula, engine="magic")

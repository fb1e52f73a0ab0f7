"""Certificates of every kind, written and checked on the command line."""

import gzip
import signal
import subprocess

import pytest
from helpers import COMMAND, DATA, TRUE_CNF, descendants, eventually, is_alive, pigeonhole, run_dqviz

OR_GATE = "p cnf 3 3\na 1 2 0\ne 3 0\n-1 3 0\n-2 3 0\n1 2 -3 0\n"
COPYING_GAME = "p cnf 6 5\ne 1 0\na 2 0\ne 3 0\na 4 0\ne 5 6 0\n1 2 -5 0\n-1 -2 -5 0\n3 4 -6 0\n-3 -4 -6 0\n5 6 0\n"


def equality(n):
    """False, but only by a conflict of all 2^n assignments."""
    x, u, t = (range(start * n + 1, start * n + n + 1) for start in range(3))
    lines = [
        f"p cnf {3 * n} {2 * n + 1}",
        *(" ".join([kind, *map(str, block), "0"]) for kind, block in zip("eae", (x, u, t), strict=True)),
    ]
    lines += [f"{s * a} {s * b} {-c} 0" for a, b, c in zip(x, u, t, strict=True) for s in (1, -1)]
    return "\n".join([*lines, " ".join([*map(str, t), "0"])])


@pytest.fixture
def check(tmp_path):
    def check(formula, certificate):
        (tmp_path / "given").write_bytes(certificate if isinstance(certificate, bytes) else certificate.encode())
        result = run_dqviz("check", "-", tmp_path / "given", input=formula)
        assert (result.returncode == 0) == result.stdout.startswith("valid")
        return result.stdout + result.stderr

    return check


@pytest.mark.parametrize(
    "certificate",
    [
        b"aig 3 2 0 1 1\n7\n\x01\x02i0 1\ni1 2\no0 3\n",
        b"aag 3 2 0 1 1\n2\n4\n7\n6 3 5\ni0 1 1\ni1 1 2\no0 2 3\n",
        b"aag 4 2 0 1 2\n2\n4\n6\n8 3 5\n6 9 1\n",
        gzip.compress(b"aag 3 2 0 1 1\r\n2\r\n4\r\n7\r\n6 3 5\r\nc\r\nmade elsewhere"),
    ],
    ids=["binary", "levels", "no symbols", "packed"],
)
def test_aiger_as_other_tools_write_it(certificate, check):
    assert "proves the formula true" in check(OR_GATE, certificate)


@pytest.mark.parametrize(("name", "start"), [("p.aig", b"aig "), ("p.aag.gz", b"\x1f\x8b"), ("p.aag", b"aag ")])
@pytest.mark.parametrize("formula", [OR_GATE, 'forall "a " a: exists y: y <-> "a " & ~a'])
def test_the_extension_is_honoured(name, start, formula, check, tmp_path):
    run_dqviz("solve", "-", "--certificate", tmp_path / name, input=formula)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert "proves the formula true" in check(formula, (tmp_path / name).read_bytes())


@pytest.mark.parametrize(
    ("functions", "outcome"),
    [("2\n6", "proves the formula false"), ("3\n6", "the matrix is true under"), ("6\n6", "which comes after it")],
)
def test_herbrand_functions_are_checked(functions, outcome, check):
    assert outcome in check(COPYING_GAME, f"aag 3 2 0 2 0\n2\n6\n{functions}\ni0 1\ni1 3\no0 2\no1 4\n")


def test_an_exponential_conflict_gives_way_to_a_refutation(check, tmp_path):
    flags = ["--certificate", tmp_path / "proof", "--strategy", tmp_path / "strategy", "--timeout", 6]
    assert run_dqviz("solve", "-", *flags, input=equality(24)).returncode == 20
    assert (tmp_path / "proof").read_text().startswith("dqviz refutation 1\n")
    for name in ("proof", "strategy"):
        assert "proves the formula false" in check(equality(24), (tmp_path / name).read_text())


def test_a_small_conflict_is_preferred_and_a_true_formula_has_no_strategy(tmp_path):
    run_dqviz("solve", "-", "--certificate", tmp_path / "proof", input=equality(2))
    assert (tmp_path / "proof").read_text().startswith("dqviz conflict 1\n")
    assert (
        "c no strategy: only a false QBF"
        in run_dqviz("solve", "-", "--strategy", tmp_path / "s", input=TRUE_CNF).stdout
    )


@pytest.mark.parametrize(
    ("formula", "truth"),
    [("forall x: (exists y(): x & y) | (exists y(): ~x & ~y)", "true"), ("(forall x: x) | (forall x: ~x)", "false")],
)
def test_a_non_prenex_formula_has_a_certificate(formula, truth, check, tmp_path):
    run_dqviz("solve", "-", "--certificate", tmp_path / "proof", input=formula)
    assert f"proves the formula {truth}" in check(formula, (tmp_path / "proof").read_text())


@pytest.mark.parametrize(
    ("formula", "lines"),
    [
        ("p cnf 3 3\na 1 2 0\ne 3 0\n-1 2 3 0\n-1 2 -3 0\n1 3 0\n", ["V 1 0", "V -2 0"]),
        ("exists u: ~u & (forall w: exists v: v ^ w)", ["V -u 0"]),
        ("forall a: a | (exists y: y & (forall b: b ^ y))", ["V -a 0"]),
        ('exists "-a" "b 0": "-a" & ~"b 0"', ['V "-a" 0', 'V -"b 0" 0']),
        ("forall a: exists y: y ^ a", []),
        ("p cnf 3 2\na 1 2 0\nd 3 1 0\n2 -3 0\n-2 3 0\n", []),
    ],
)
def test_the_winning_first_move_is_printed(formula, lines):
    output = run_dqviz("solve", "-", input=formula).stdout
    assert [line for line in output.splitlines() if line.startswith(("V", "c no "))] == lines


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, None])
def test_a_hard_check_can_be_stopped(number, tmp_path):
    (tmp_path / "hard").write_text(pigeonhole(14))
    (tmp_path / "proof").write_text("dqviz conflict 1\na\n")
    command = [*COMMAND, "check", tmp_path / "hard", tmp_path / "proof", "--timeout", "100" if number else "0.3"]
    pipes = {
        "stderr": subprocess.PIPE,
        "text": True,
        "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    }
    with subprocess.Popen(command, **pipes) as process:
        children = eventually(lambda: descendants(process.pid)) if number else []
        if number:
            process.send_signal(number)
        errors = process.communicate()[1]
    assert (process.returncode, "time limit" in errors, "Traceback" in errors) == (
        130 if number else 3,
        not number,
        False,
    )
    eventually(lambda: not any(map(is_alive, children)))


def test_a_false_formula_that_is_not_prenex_gets_a_certificate_and_its_first_move(tmp_path):
    formula, certificate = DATA / "false-non-prenex.dqbf", tmp_path / "why"
    assert "V a 0" in run_dqviz("solve", formula, "--certificate", certificate).stdout
    assert run_dqviz("check", formula, certificate).returncode == 0

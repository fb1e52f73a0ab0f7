"""How a run ended, and our own verdict."""

import generators
import pytest
from helpers import FALSE_CNF, TRUE_CNF, pigeonhole
from hypothesis import given, settings

from dqviz.checker.check import InvalidCertificateError
from dqviz.formats.source import Source
from dqviz.pipeline.events import Proved
from dqviz.processes.programs import Exit
from dqviz.processes.waiting import Limits, deadline_in
from dqviz.shrinking import deciding, referee
from dqviz.shrinking.failures import Kind, behaviour_of


@pytest.mark.parametrize(
    ("code", "output", "verdict"),
    [
        (10, "", True),
        (20, "s cnf 1 2 3", False),
        (0, "c solving\ns cnf 1 4 4\nV 1 0\n", True),
        (0, "s cnf 0 4 4\r\n", False),
        (0, "s UNSATISFIABLE\n", False),
        (0, "SAT\n", True),
        (1, "r UNSAT\n", False),
        (0, "[RESULT] SAT\n", True),
        (0, "Result: FALSE\n", False),
        (0, "s cnf -1 4 4\n", None),
        (0, "c calling the SAT solver\ns UNKNOWN\n", None),
        (-11, "s cnf 1 4 4\n", None),
    ],
)
def test_verdicts_come_from_the_exit_code_or_the_usual_lines(code, output, verdict):
    assert behaviour_of(Exit(code, output)).verdict is verdict


def test_crashes_are_alike_whatever_numbers_their_messages_hold():
    crash = behaviour_of(Exit(-6, "c 80 clauses\nrule.c:41: Assertion `seen(17)' failed at 0x7ffe12.\n"))
    assert crash.kind is Kind.CRASH
    assert crash == behaviour_of(Exit(-6, "rule.c:41: Assertion `seen(3)' failed at 0x55aa.\n"))
    assert crash != behaviour_of(Exit(-6, "rule.c:98: Assertion `seen(3)' failed at 0x55aa.\n"))
    assert crash != behaviour_of(Exit(-11, "rule.c:41: Assertion `seen(3)' failed at 0x55aa.\n"))
    assert behaviour_of(Exit(1, "KeyError: 'x'")) == behaviour_of(Exit(1, "KeyError: 'y'"))
    assert behaviour_of(Exit(1, "KeyError: 'x'")) != behaviour_of(Exit(1, "cannot parse line 3"))
    assert behaviour_of(Exit(-11, "preprocessing")) == behaviour_of(Exit(-11, "solving"))


@settings(max_examples=30)
@given(generators.formulas)
def test_the_quick_verdict_agrees_with_the_oracle(case):
    assert deciding.quick_truth(case.source, claimed=not case.truth) is case.truth


def test_a_verdict_against_the_solver_needs_a_valid_certificate(monkeypatch):
    constants = "aag 2 2 0 2 0\n2\n4\n0\n0\ni0 1\ni1 2\no0 3\no1 4\n"
    monkeypatch.setattr(deciding, "make_evidence", lambda *_: Proved(constants))
    with pytest.raises(InvalidCertificateError):
        deciding.quick_truth(Source("true", TRUE_CNF.encode()), claimed=False)


@pytest.mark.parametrize("claimed", [True, False])
def test_a_large_candidate_gets_a_full_solve(monkeypatch, claimed):
    monkeypatch.setattr(referee, "_MOST_QUICK_BYTES", 0)
    limits = Limits(deadline_in(60), 2000)
    assert referee.Referee().truth(Source("false", FALSE_CNF.encode()), limits, claimed=claimed) is False


def test_a_hard_candidate_has_no_verdict(monkeypatch):
    monkeypatch.setattr(referee, "_QUICK_SECONDS", 0.05)
    judge = referee.Referee()
    assert judge.truth(Source("hard", pigeonhole(14).encode()), Limits(deadline_in(0.3), 2000), claimed=True) is None
    assert judge.child is None

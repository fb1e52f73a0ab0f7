"""Plain clauses are read many at a time. That must give what reading them line by line gives."""

import random

import pytest

from dqviz.formats import dimacs, limits
from dqviz.formats.dimacs import read_dimacs
from dqviz.formats.errors import InputError, Warnings

PLAIN = ["1 -2 0", "3 0", "2 2 -4 0", "1 -1 0", "-5 4 3 10 0 "]
OTHERS = ["c note", "", "0", "1 2", "1 0 2 0", "a 1 0", "e 2 3", "d 4 1 0", "x 1 2 2 0", "%", "1 y 0", "-0 0", "01 0"]


def outcome(text):
    warnings = Warnings()
    try:
        formula = read_dimacs(text, warnings)
    except InputError as error:
        return error.cause, error.line
    matrix = (formula.clauses, list(formula.lines)) if hasattr(formula, "clauses") else formula.circuit.inputs
    return formula.prefix, matrix, warnings.entries


@pytest.mark.parametrize("most_clauses", [4, 1000])
def test_indenting_a_file_changes_nothing(monkeypatch, most_clauses):
    monkeypatch.setattr(limits, "MOST_CLAUSES", most_clauses)
    monkeypatch.setattr(dimacs, "_FEWEST_AT_ONCE", 1)
    rng = random.Random(0)
    for _ in range(500):
        lines = ["p cnf 10 5", *rng.choices(PLAIN * 6 + OTHERS, k=rng.randrange(9))]
        end = rng.choice(["", "\n"])
        assert outcome("\n".join(lines) + end) == outcome("\n ".join(lines) + end)


def test_lines_are_counted_through_a_long_run_of_clauses():
    assert outcome("p cnf 2 12000\n" + "1 -2 0\n" * 12_000 + "oops\n")[1] == 12_002

"""Preprocessing does work in proportion to the file, whatever its shape. Work is counted, not timed."""

import sys

import pytest
from generators import parse

from dqviz.callbacks import ignore
from dqviz.options import Options
from dqviz.pipeline.stages import extract_circuit


def cnf(universals, existentials, clauses):
    lines = [
        f"p cnf {universals + existentials} {len(clauses)}",
        " ".join(map(str, ["a", *range(existentials + 1, existentials + universals + 1), 0])),
    ]
    lines += [
        " ".join(map(str, ["e", *range(1, existentials + 1), 0])),
        *(" ".join(map(str, [*clause, 0])) for clause in clauses),
    ]
    return "\n".join(lines)


def upto(n, start=1):
    return list(range(start, start + n))


SHAPES = {
    "a wide clause, shortened by units": lambda n: cnf(0, n, [upto(n), *([-v] for v in upto(n - 1))]),
    "a wide clause, shortened by a chain": lambda n: cnf(0, n, [upto(n), [-1], *([v, -v - 1] for v in upto(n - 2))]),
    "a wide clause of pure universals": lambda n: cnf(n, 1, [[1, *upto(n, 2)], [-1, *upto(n, 2)]]),
    "a wide clause of equivalent pairs": lambda n: cnf(
        0, 2 * n, [upto(n, n + 1), [-v for v in upto(n)], *([s * v, -s * (v + n)] for v in upto(n) for s in (1, -1))]
    ),
    "two opposite wide clauses": lambda n: cnf(1, n, [[n + 1, *upto(n)], [-n - 1, *(-v for v in upto(n))]]),
    "a wide clause over binary ones": lambda n: cnf(
        1, n, [upto(n), *([-v, n + 1, v % n + 1] for v in upto(n)), [-1, -n - 1]]
    ),
    "a wide gate": lambda n: cnf(n, 1, [[1, *upto(n, 2)], *([-1, -x] for x in upto(n, 2))]),
    "a cycle of implications": lambda n: cnf(1, n, [[-v, v % n + 1] for v in upto(n)] + [[1, n + 1], [-2, -n - 1]]),
    "a chain with universals": lambda n: cnf(2, n, [[1], *([-v, v + 1, n + 1 + v % 2] for v in upto(n - 1))]),
    "one variable in every clause": lambda n: cnf(
        2, n, [[1 - 2 * (v % 2), v + 1, -(v % (n - 1) + 2), (n + 1) * (1 - v % 3 or 1)] for v in upto(n - 1)]
    ),
}


def lines_run(function):
    count = 0

    def trace(frame, event, argument):
        nonlocal count
        count += 1
        return trace

    sys.settrace(trace)
    try:
        function()
    finally:
        sys.settrace(None)
    return count


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_ten_times_the_file_takes_about_ten_times_the_work(shape):
    def work(n):  # The budget grows with the file, so what it allows is linear too.
        text = shape(n)
        return lines_run(lambda: extract_circuit(parse(text), Options(preprocess_budget=n / 20_000), ignore))

    assert work(1500) < 16 * work(150)

import os
import subprocess
import sys
from itertools import product
from random import Random

import pytest
from helpers import run_dqviz

from dqviz.backends import bdd, oxidd_bdd
from dqviz.backends.bdd import Manager
from dqviz.formula.bits import mask_of
from dqviz.formula.circuit import Circuit

VARIABLES = range(1, 8)
POINTS = [frozenset(v for v, bit in zip(VARIABLES, bits, strict=True) if bit) for bits in product((0, 1), repeat=7)]


def points_of(manager, function):
    def holds(point):
        rest = function
        for variable in VARIABLES:
            rest = manager.cofactor(rest, variable, value=variable in point)
        return rest == manager.true

    return set(filter(holds, POINTS))


@pytest.mark.parametrize("choice", ["auto", "oxidd", "python"])
@pytest.mark.parametrize("seed", range(4))
def test_operations_agree_with_sets_of_points(choice, seed, monkeypatch):
    monkeypatch.setattr(oxidd_bdd, "_FIRST_SIFTING", 5)
    monkeypatch.setattr(oxidd_bdd, "_LEAST_GARBAGE", 5)
    random, manager = Random(seed), Manager(choice, VARIABLES[:5])
    manager.declare_beside(6, 2)
    Manager(choice, range(1, 30)).declare_beside(40, 1)  # Another manager must not get in the way.
    manager.declare(7)
    pool = [(manager.variable(v), {point for point in POINTS if v in point}) for v in VARIABLES]
    for _ in range(40):
        (f, a), (g, b), (h, c), x = *random.sample(pool, 3), random.choice(VARIABLES)
        function, points = random.choice(
            [
                (f.equiv(g), set(POINTS) - (a ^ b)),
                (manager.ite(f, g, ~h), a & b | set(POINTS) - a - c),
                (manager.conjoin([f, g], 1 << x), {p for p in POINTS if {p, p ^ {x}} & a & b}),
                (manager.forall(1 << x, f, g), {p for p in POINTS if {p, p ^ {x}} <= a | b}),
                (manager.substitute(f, {x: g}), {p for p in POINTS if (p | {x} if p in b else p - {x}) in a}),
            ]
        )
        assert points_of(manager, function) == points
        assert manager.support(function) == mask_of(v for v in VARIABLES if {p ^ {v} for p in points} != points)
        assert (function <= f) == (points <= a)
        assert manager.simplified(function, h) & h == function & h
        circuit = Circuit()
        assert manager.from_circuit(circuit, [manager.to_circuit(circuit, function, {})]) == [function]
        pool.append((function, points))


def test_oxidd_finds_a_better_order():
    manager = Manager("oxidd", range(1, 61))
    function = manager.conjoin(manager.variable(v).equiv(manager.variable(v + 30)) for v in range(1, 31))
    assert len(function) < 200_000  # Of three thousand million in the order given.


@pytest.mark.parametrize(("lacking", "expected"), [((), "cudd"), (("cudd",), "oxidd"), (("cudd", "oxidd"), "python")])
def test_the_best_installed_back_end_is_taken(lacking, expected, monkeypatch):
    monkeypatch.setattr(bdd, "_is_installed", lambda choice: choice not in lacking)
    assert bdd.back_end("auto") == expected


def test_cudd_starts_on_a_machine_of_one_gibibyte(monkeypatch):
    monkeypatch.setattr(pytest.importorskip("dd.cudd")._utils, "total_memory", lambda: 2**30)
    assert len(Manager("cudd", [1]).variable(1)) == 2


@pytest.mark.parametrize("choice", ["oxidd", "python"])
def test_a_bdd_of_many_levels(choice):
    wide = " ".join(map(str, range(1, 1201)))
    text = f"p cnf 1200 2\ne {wide} 0\n{wide} 0\n-{wide.replace(' ', ' -')} 0\n"
    result = run_dqviz("solve", "-", "--engine", "elimination", "--no-preprocess", "--set", f"bdd={choice}", input=text)
    assert result.returncode == 10 and "failed" not in result.stdout


def test_a_missing_back_end_says_what_to_install(monkeypatch):
    monkeypatch.setattr(bdd, "_is_installed", lambda choice: choice != "oxidd")
    assert bdd.missing_back_end("auto") is None and bdd.missing_back_end("cudd") is None
    with pytest.raises(ImportError, match="pip install oxidd"):
        Manager("oxidd", [1])


@pytest.mark.parametrize("choice", ["auto", "oxidd", "python"])
def test_a_kept_order_stays_even_if_it_is_bad(choice):
    manager = Manager(choice, range(101, 127))
    manager.keep_order()
    function = manager.conjoin(manager.variable(v).equiv(manager.variable(v + 13)) for v in range(101, 114))
    assert len(function) > 2**14


@pytest.mark.parametrize("choice", ["auto", "oxidd", "python"])
def test_every_back_end_simplifies_where_nobody_cares(choice):
    manager = Manager(choice, VARIABLES)
    a, b, c = map(manager.variable, (1, 2, 3))
    assert manager.simplified(manager.ite(a, b, c), a) == b
    assert manager.simplified(~manager.ite(b, a, c), ~b) == ~c


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_oxidd_starts_in_a_small_address_space():
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))\n"
        "from dqviz.backends.bdd import Manager\n"
        "manager = Manager('oxidd', [1, 2]); print(len(manager.variable(1) & manager.variable(2)))"
    )
    environment = {name: value for name, value in os.environ.items() if name != "OXIDD_STACK_SIZE"}
    assert subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) == "3\n"


def test_oxidd_sifts_no_more_once_it_is_overdue():
    manager = Manager("oxidd", range(1, 5))
    names = ["v1", "v2", "v3", "v4"]
    function = manager.conjoin(manager.variable(v).equiv(manager.variable(v + 2)) for v in (1, 2))
    before = list(map(manager._bdd.level_of_var, names))
    with manager.limited(bdd.Limit(1000, lambda: True)):
        manager.sift([function])
    assert list(map(manager._bdd.level_of_var, names)) == before
    manager.sift([function])
    assert list(map(manager._bdd.level_of_var, names)) != before


def test_results_can_be_watched(monkeypatch):
    seen = []
    monkeypatch.setattr(Manager, "on_result", seen.append)
    manager = Manager("auto", [1, 2, 3])
    function = manager.conjoin(map(manager.variable, (1, 2, 3)))
    assert function in seen and max(map(len, seen)) == 4

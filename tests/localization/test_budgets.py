"""Budgets bound the work of a stage. The clock is mocked, and the rest is counted."""

from itertools import count
from random import Random

import pytest

from dqviz.backends.bdd import TOO_LARGE, Limit, Manager
from dqviz.callbacks import ignore, never
from dqviz.engines.elimination.engine import solve_by_elimination
from dqviz.formula.graph import ROOT
from dqviz.formula.pec import partial_adder
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, as_circuit
from dqviz.localization import budget
from dqviz.localization.eliminate import Elimination, eliminate, evaluation_of
from dqviz.localization.localize import localize
from dqviz.localization.rules.table import perform
from dqviz.localization.steps import Move
from dqviz.options import Options
from dqviz.pipeline.stages import macrogate_graph


def random_qbf():
    random, prefix = Random(0), Prefix()
    for block in range(4):
        for index in range(12):
            prefix.add_universal(f"x{block}_{index}")
        for index in range(12):
            prefix.add_existential(f"y{block}_{index}", prefix.universals)
    existentials = list(prefix.dependencies)
    chosen = [{*random.sample(existentials, 3), random.choice(prefix.variables())} for _ in range(200)]
    clauses = [tuple(v * random.choice((1, -1)) for v in variables) for variables in chosen]
    return macrogate_graph(as_circuit(Cnf(prefix, clauses)), ignore)


def adder(faulty=False):
    return macrogate_graph(partial_adder(8, 2, faulty=faulty), ignore)


def stops(steps):
    return [step.failed.name for step in steps if step.move.rule == "stop"]


@pytest.mark.parametrize("back_end", ["auto", "oxidd"])
def test_a_conjunction_of_many_small_parts_ends_at_the_node_budget(back_end, monkeypatch):
    sizes, pair_up = [], Manager.pair_up

    def watched(*arguments):
        for size in pair_up(*arguments):
            sizes.append(size)
            yield size

    monkeypatch.setattr(Manager, "pair_up", watched)
    graph = random_qbf()
    assert stops(eliminate(graph, Options(bdd=back_end, bdd_nodes=2000))) == ["node budget"]
    assert graph.is_prenex() and max(sizes) < 50_000


def test_cudd_gives_up_within_one_operation_and_can_take_it_up_again():
    pytest.importorskip("dd.cudd")
    manager = Manager("cudd", range(1, 29))
    manager.keep_order()
    equal = [manager.variable(v).equiv(manager.variable(v + 14)) for v in range(1, 15)]
    operands = [manager.conjoin(equal[:7]), manager.conjoin(equal[7:])]
    with manager.limited(Limit(2000, never)):
        assert manager.attempt(lambda: operands[0] & equal[7]) is not None
        given_up, size = manager.pair_up(operands, 1)
    assert given_up == TOO_LARGE and size > 2**14 and operands == [manager.conjoin(equal)]


@pytest.mark.parametrize("faulty", [False, True])
@pytest.mark.parametrize("allowed", [0, 20, 60, 10_000])
def test_the_engine_carries_on_from_an_operation_that_was_given_up(allowed, faulty, monkeypatch):
    attempts = count()

    def attempt(manager, operation):
        return None if manager._limit and next(attempts) >= allowed else operation()

    monkeypatch.setattr(Manager, "attempt", attempt)
    graph, options = adder(faulty), Options()
    elimination = Elimination(graph, options)
    stopped = stops(elimination.steps())
    assert stopped == (["node budget"] if allowed < 10_000 else [])
    assert solve_by_elimination(elimination.evaluation, elimination.matrix, options, ignore).verdict is not faulty


@pytest.mark.parametrize(
    ("stage", "options"), [(localize, Options()), (eliminate, Options()), (eliminate, Options(on_functions=False))]
)
def test_the_clock_ends_a_stage_whose_work_is_slower_than_counted(stage, options, monkeypatch):
    monkeypatch.setattr(budget, "process_time", count().__next__)
    graph = adder(faulty=True)
    assert stops(stage(graph, options)) == ["work budget"]
    assert solve_by_elimination(evaluation_of(graph, options), None, options, ignore).verdict is False


def test_the_clock_ends_the_merging_of_gates(monkeypatch):
    move = Move("merge-gates", ROOT)
    assert perform(adder(), move, "localize").applied
    monkeypatch.setattr(budget, "process_time", count(step=100).__next__)
    assert not perform(adder(), move, "localize").applied


@pytest.mark.parametrize("stage", [localize, eliminate])
def test_time_between_steps_is_not_charged(stage, monkeypatch):
    now = 0
    monkeypatch.setattr(budget, "process_time", lambda: now)
    for step in stage(adder(), Options()):
        now += 100
        assert step.move.rule != "stop"
    assert now > 100

"""What the window shows is what solves, and what `simplify` keeps is worth keeping."""

import oracle
import pytest
from generators import formulas, parse
from helpers import document_of, example, run_dqviz
from hypothesis import given
from hypothesis import strategies as st

from dqviz.export import formula_text, literals_in
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline.document import Document
from dqviz.pipeline.events import Acted
from dqviz.pipeline.simplify import simplest_stage
from dqviz.pipeline.solve import solve

ADDER = example("Adder, 32").source()


def figures(stages):
    return {stage.stage: (stage.sizes, stage.counts) for stage in stages if stage.stage != "solve"}


@pytest.mark.parametrize("changed", [{}, {"order": "fewest"}, {"bdd_nodes": 10}, {"localization": False}])
@pytest.mark.parametrize("certificate", [False, True])
def test_the_engine_has_the_statistics_of_the_debugger(changed, certificate):
    options = Options(engine="elimination", **changed)
    document = Document(ADDER, options)
    document.go_to("eliminate")
    solution = solve(ADDER, options, certificate=certificate)
    assert (solution.verdict, bool(solution.certificate)) == (True, certificate)
    assert figures(solution.stages) == figures(document.statistics.values())


def test_the_engine_carries_on_where_the_budget_ended():
    options, events = Options(engine="elimination", bdd_nodes=10), []
    document = Document(ADDER, options)
    steps = [step for step in document.run("eliminate") if step.stage == "eliminate"]
    assert "node budget" in [step.failed.name for step in steps if step.failed]
    assert solve(ADDER, options, listen=events.append).verdict is True
    assert any(isinstance(event, Acted) and event.kind == "local elimination" and event.variables for event in events)


def test_quantifiers_come_back_in_one_step():
    steps = [step for step in Document(ADDER, Options(bdd_nodes=0)).run("eliminate") if step.stage == "eliminate"]
    (back,) = (step for step in steps if step.move.rule in ("return", "pull-back", "merge"))
    assert back.variables.bit_count() > 50


def test_copied_inputs_are_substituted_and_the_two_circuits_merged():
    def parity(name):
        return " ^ ".join(f"{name}{i}" for i in range(6))

    premise = " | ".join(f"(a{i} ^ b{i})" for i in range(6))
    names = " ".join(f"a{i} b{i}" for i in range(6))
    backward = " ^ ".join(reversed(parity("b").split(" ^ ")))
    text = f"forall w {names} exists y(w): {premise} | ((w ^ y ^ ({parity('a')})) <-> ({backward}))"
    first, second = list(document_of(text, preprocess=True).run("localize"))[:2]
    assert (first.move.rule, first.variables.bit_count(), second.move.rule) == ("substitute", 6, "merge-gates")
    assert second.sizes[1] < second.sizes[0] == first.sizes[1] < first.sizes[0]


@given(formulas, st.sampled_from(["dqdimacs", "dqcir", "dqbf"]), st.sampled_from([0, 3, 1000]))
def test_the_simplest_stage_is_no_larger_than_the_input(case, extension, nodes):
    document = Document(case.source, Options(bdd_nodes=nodes))
    written = parse(formula_text(document.formula_at(simplest_stage(document, extension)), extension))
    assert oracle.truth(written) == case.truth
    # A constant is written with one variable.
    assert literals_in(written, extension) <= max(literals_in(case.read(), extension), 2)


def test_simplify_says_what_it_did_and_can_trade_size_for_variables(shared, tmp_path):
    pytest.importorskip("dd.cudd", reason="the sizes depend on the order of the BDDs")
    path, output = shared / "corpus" / "pec-finkbeiner" / "pec_multiplier_9_23.dqdimacs.gz", tmp_path / "x.dqdimacs"

    def simplified(*flags):
        (line,) = run_dqviz("simplify", path, "-o", output, *flags).stderr.splitlines()
        cnf = parse(output.read_text())
        universals, literals = cnf.prefix.universals.bit_count(), sum(map(len, cnf.clauses))
        assert f"-> {universals} universals" in line and f"-> {literals} literals" in line
        return universals, literals

    given, small, few = (
        literals_in(parse(Source.load(path).text()), "cnf"),
        simplified(),
        simplified("--fewer-variables"),
    )
    assert few[0] < small[0] and small[1] < given < few[1]

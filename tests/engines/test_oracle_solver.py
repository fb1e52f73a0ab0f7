"""Preprocessing, gate extraction, the engines and their certificates against the oracle."""

from dataclasses import replace
from unittest.mock import patch

import oracle
import pytest
from generators import Case, circuits, cnfs, formulas, parse
from hypothesis import given
from hypothesis import strategies as st

from dqviz.engines import expansion
from dqviz.engines.elimination import engine as elimination
from dqviz.engines.outcome import Outcome, ignore
from dqviz.engines.parity import has_parity_conflict
from dqviz.export import formula_text
from dqviz.formats.source import Source
from dqviz.formula.graph import QuantifierGraph
from dqviz.localization.eliminate import prenexed
from dqviz.options import ORDERS, Options
from dqviz.pipeline.portfolio import decide
from dqviz.pipeline.prepare import simplified
from dqviz.pipeline.proof import Evidence, make_evidence
from dqviz.pipeline.stages import recover_circuit
from dqviz.pipeline.verify import verify
from dqviz.preprocess.simplify import CHEAP, COSTLY
from dqviz.preprocess.universal_definitions import substitute_defined_universals

TECHNIQUES = [*CHEAP, *COSTLY, "one_sided_gates", "semantic_gates", "universal_definitions"]
SWITCHES = [*TECHNIQUES, "preprocess", "localization", "budgets", "bounds", "generalize", "distribute_forall"]
ENGINES = ["elimination", "instantiation", "expansion"]
ALL_OFF = Options(**dict.fromkeys(TECHNIQUES, False))

option_mixes = st.builds(Options, order=st.sampled_from(ORDERS), **{name: st.booleans() for name in SWITCHES})


def solve_and_certify(case, engine, options, certify=True):
    formula = case.read()
    if isinstance(formula, QuantifierGraph):
        formula = prenexed(formula)
    circuit, reconstruction = simplified(formula, options, bool)
    # Small formulas are cheap to expand, and would never reach the bounds.
    with patch.object(elimination, "_CHEAP_EXPANSION", 0):
        outcome = decide(circuit, replace(options, engine=engine), certify, ignore, bool)
    assert outcome.verdict == case.truth
    if certify:
        text, _ = make_evidence(Evidence(formula.prefix, reconstruction, formula, []), outcome, options)
        assert verify(formula, Source("certificate", text.encode())) == case.truth


@pytest.mark.parametrize("technique", TECHNIQUES)
@given(case=cnfs)
def test_each_technique_alone(technique, case):
    options = replace(ALL_OFF, **{technique: True})
    recovered = recover_circuit(case.read(), options, bool)
    assert oracle.truth(recovered.simplified) == oracle.truth(recovered.circuit) == case.truth
    solve_and_certify(case, "expansion", options)


@pytest.mark.parametrize("engine", ENGINES)
@given(case=formulas, certify=st.booleans())
def test_each_engine_alone(engine, case, certify):
    solve_and_certify(case, engine, Options(preprocess=False), certify)


@given(case=formulas, engine=st.sampled_from(ENGINES), options=st.just(Options()) | option_mixes, certify=st.booleans())
def test_techniques_and_engines_combined(case, engine, options, certify):
    solve_and_certify(case, engine, options, certify)


@given(case=circuits, random=st.randoms(use_true_random=True))
def test_universals_defined_by_a_premise(case, random):
    """Random formulas seldom have such premises, so some are added: also cyclic ones, and on dependencies."""
    formula = case.read()
    circuit, prefix = formula.circuit, formula.prefix
    variables = prefix.variables()
    premises = []
    for _ in range(random.randint(1, 3)):
        z = random.choice(variables) * random.choice((1, -1))
        value = random.choice([*variables, *circuit.inputs])
        premises.append(circuit.xor(z, value))
    formula.root = circuit.disjoin([formula.root, *premises])
    truth = oracle.truth(formula)
    assert oracle.truth(substitute_defined_universals(formula)[0]) == truth
    solve_and_certify(Case(formula_text(formula, "dqcir"), truth), "expansion", Options())


def test_a_copied_input_is_substituted_in_either_encoding():
    for premise in ("(z & ~x) | (~z & x)", "~(z & x) & ~(~z & ~x)"):
        formula = prenexed(parse(f"forall x z w exists y(w): {premise} | (y & z <-> w & x)"))
        substituted, count = substitute_defined_universals(formula)
        assert (count, substituted.without_unused_variables().prefix.universals.bit_count()) == (1, 2)


@given(case=circuits | cnfs, certify=st.booleans())
def test_python_bdd_back_end(case, certify):
    solve_and_certify(case, "elimination", Options(preprocess=False, bdd="python"), certify)


@given(st.lists(st.tuples(st.sets(st.integers(1, 5), min_size=1, max_size=3), st.booleans()), max_size=7))
def test_gaussian_elimination_decides_xor_systems(equations):
    clauses = []
    for variables, parity in equations:
        for signs in range(1 << len(variables)):
            if signs.bit_count() % 2 != parity:
                clauses.append([-v if signs >> i & 1 else v for i, v in enumerate(variables)])
    satisfiable = oracle.prenex_truth([], {v: [] for v in range(1, 6)}, oracle.clause_matrix(clauses))
    assert has_parity_conflict(clauses) != satisfiable


@given(case=cnfs)
def test_the_slow_path_of_the_expansion_engine(case):
    """Small formulas never get this far by themselves."""
    with patch.object(expansion, "_find_model", expansion.simplify_and_search):
        solve_and_certify(case, "expansion", Options(preprocess=False))


@given(case=cnfs)
def test_outermost_values_can_be_extended(case):
    cnf = case.read()
    block = cnf.prefix.classes().get(0, [])
    circuit, reconstruction = simplified(cnf, Options(), bool)
    outcome: Outcome = decide(circuit, Options(engine="elimination"), True, ignore, bool)
    _, values = make_evidence(Evidence(cnf.prefix, reconstruction, None, block), outcome, Options())
    units = [(y if values[cnf.prefix.names[y]] else -y,) for y in block if case.truth]
    assert oracle.truth(replace(cnf, clauses=cnf.clauses + units)) == case.truth

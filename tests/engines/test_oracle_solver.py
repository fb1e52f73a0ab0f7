"""Preprocessing, gate extraction, the engines and their certificates against the oracle."""

from dataclasses import replace
from unittest.mock import patch

import oracle
import pytest
from generators import circuits, cnfs, formulas, parse, with_premises
from hypothesis import given
from hypothesis import strategies as st
from solving import solve_and_certify

from dqviz.callbacks import ignore
from dqviz.engines import expansion, local_search
from dqviz.engines.parity import has_parity_conflict
from dqviz.formula.prenex import as_circuit
from dqviz.localization.eliminate import prenexed
from dqviz.options import ORDERS, Options
from dqviz.pipeline.stages import extract_circuit
from dqviz.preprocess.simplify import CHEAP, COSTLY
from dqviz.preprocess.universal_definitions import without_defined_universals

TECHNIQUES = [*CHEAP, *COSTLY, "one_sided_gates", "semantic_gates", "universal_definitions"]
SWITCHES = [
    *TECHNIQUES,
    "preprocess",
    "localization",
    "budgets",
    "bounds",
    "generalize",
    "distribute_forall",
    "on_functions",
]
ENGINES = ["elimination", "instantiation", "expansion"]
ALL_OFF = Options(**dict.fromkeys(TECHNIQUES, False))

option_mixes = st.builds(
    Options,
    order=st.sampled_from(ORDERS),
    bdd_nodes=st.sampled_from([2, 4, 1000]),
    **{name: st.booleans() for name in SWITCHES},
)


@pytest.mark.parametrize("technique", TECHNIQUES)
@given(case=cnfs)
def test_each_technique_alone(technique, case):
    options = replace(ALL_OFF, **{technique: True})
    preprocessed = extract_circuit(case.read(), options, ignore)
    assert oracle.truth(preprocessed.simplified) == oracle.truth(preprocessed.circuit) == case.truth
    solve_and_certify(case, "expansion", options)


@pytest.mark.parametrize("engine", ENGINES)
@given(case=formulas, certify=st.booleans())
def test_each_engine_alone(engine, case, certify):
    solve_and_certify(case, engine, Options(preprocess=False), certify)


@given(case=formulas, engine=st.sampled_from(ENGINES), options=st.just(Options()) | option_mixes, certify=st.booleans())
def test_techniques_and_engines_combined(case, engine, options, certify):
    solve_and_certify(case, engine, options, certify)


@given(case=with_premises, engine=st.sampled_from(ENGINES))
def test_universals_defined_by_a_premise(case, engine):
    assert oracle.truth(without_defined_universals(case.read())) == case.truth
    solve_and_certify(case, engine, Options())


def test_a_copied_input_is_substituted_in_either_encoding():
    for premise in ("(z & ~x) | (~z & x)", "~(z & x) & ~(~z & ~x)"):
        formula = prenexed(parse(f"forall x z w exists y(w): {premise} | (y & z <-> w & x)"))
        assert without_defined_universals(formula).prefix.universals.bit_count() == 2


@given(case=circuits | cnfs, certify=st.booleans(), bdd=st.sampled_from(["python", "oxidd"]))
def test_the_other_bdd_back_ends(case, certify, bdd):
    solve_and_certify(case, "elimination", Options(preprocess=False, bdd=bdd), certify)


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
def test_local_search_finds_solutions_and_never_says_false(case):
    options = Options(preprocess=False)

    def walk_at_once(clauses, variables, search):
        return search(clauses)

    flips = 10**6 if case.truth else 50
    with patch.object(expansion, "_find_model", walk_at_once), patch.object(local_search, "_MOST_FLIPS", flips):
        if case.truth:
            solve_and_certify(case, "local search", options)
        else:
            assert expansion.solve_by_local_search(as_circuit(case.read()), ignore).verdict is None


@given(case=cnfs)
def test_the_slow_path_of_the_expansion_engine(case):
    """Small formulas never get this far by themselves."""
    with patch.object(expansion, "_find_model", expansion.simplify_and_search):
        solve_and_certify(case, "expansion", Options(preprocess=False))

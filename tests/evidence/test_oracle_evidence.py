"""Refutations and Herbrand functions are made for every false formula, and never accepted for a true one."""

from dataclasses import replace
from random import Random
from unittest.mock import patch

import oracle
from generators import Case, formulas, non_prenex, qbfs, random_circuit
from hypothesis import assume, given
from hypothesis import strategies as st
from solving import mutated, proves
from twin_generators import fewer_examples, flawed_games, games

from dqviz.callbacks import ignore
from dqviz.engines.elimination import engine as elimination
from dqviz.formats.source import Source
from dqviz.formula.bits import members
from dqviz.formula.prenex import Cnf, as_circuit
from dqviz.formula.unfolding import as_prenex, unfold
from dqviz.options import Options
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.prepare import prepared_formula
from dqviz.pipeline.proof import make_evidence, make_refutation
from dqviz.pipeline.run_engine import outcome_of
from dqviz.pipeline.verify import verify

back_ends = st.sampled_from(["auto", "oxidd", "python"])
randoms = st.randoms(use_true_random=True)


def refuted(formula, wanted, back_end="auto"):
    options = Options(bdd=back_end)
    return make_refutation(prepared_formula(as_prenex(formula), options, wanted, ignore).evidence, options)


def needs_expansion(seed):
    """Most random formulas fall to the exact steps alone."""
    random = Random(seed)
    sets = [random.sample("abcde", 2) for _ in range(3)]
    atoms = ["a", "b", "c", "d", "e", "y0", "y1", "y2"]
    clauses = [
        " | ".join(random.choice(("", "~")) + atom for atom in ["y0", "y1", *random.sample(atoms, 2)][i % 2 :])
        for i in range(14)
    ]
    prefix = " ".join(f"y{i}({', '.join(xs)})" for i, xs in enumerate(sets))
    case = Case(f"forall a b c d e exists {prefix}: ({') & ('.join(clauses)})", None)
    return case._replace(truth=oracle.truth(case.read()))


@given(non_prenex)
def test_unfolding_keeps_the_truth_value(case):
    formula = unfold(case.read()).formula
    assume(formula.prefix.universals.bit_count() <= 8)
    assert oracle.truth(formula) == case.truth
    assert len(set(formula.prefix.names)) == len(formula.prefix.names)


@given(formulas | st.integers(0, 2**32).map(needs_expansion), back_ends, st.sampled_from([0, 1000]))
def test_every_false_formula_has_a_refutation(case, back_end, copies_before_bounds):
    assume(not case.truth)
    with patch.object(elimination, "_CHEAP_EXPANSION", copies_before_bounds):
        text = refuted(case.read(), Wanted(certificate=True), back_end).certificate
    assert verify(case.read(), Source("certificate", text.encode())) is False


@fewer_examples
@given(games | flawed_games, back_ends, randoms)
def test_every_lost_game_has_a_refutation(case, back_end, random):
    assume(not case.truth)
    text = refuted(case.read(), Wanted(certificate=True), back_end).certificate
    assert proves(case.read(), text) is False
    seeing = case.read()
    seeing.prefix.dependencies.update(
        dict.fromkeys(random.sample(list(seeing.prefix.dependencies), 2), seeing.prefix.universals)
    )
    assert proves(seeing, mutated(text, random)) in (oracle.truth(seeing), None)


@given(qbfs, back_ends)
def test_every_false_qbf_has_herbrand_functions(case, back_end):
    assume(not case.truth)
    proved = refuted(case.read(), Wanted(certificate=True, outermost=True, strategy=True), back_end)
    assert proves(case.read(), proved.strategy) is proves(case.read(), proved.certificate) is False


@given(qbfs, st.sampled_from(["elimination", "instantiation", "refuting"]))
def test_the_first_move_wins(case, engine):
    options = Options(engine="elimination" if engine == "refuting" else engine)
    prepared = prepared_formula(case.read(), options, Wanted(outermost=True), ignore)
    assume(prepared.evidence.owed(verdict=case.truth).outermost)
    if engine == "refuting" and not case.truth:
        values = make_refutation(prepared.evidence, options).outermost
    else:
        values = make_evidence(
            prepared.evidence, outcome_of(prepared, options, Journal([], ignore), ignore), options
        ).outermost
    formula = as_circuit(formula) if isinstance(formula := case.read(), Cnf) else formula
    circuit, names = formula.circuit, formula.prefix.names
    move = circuit.conjoin(v if values[names[v]] else -v for v in prepared.evidence.outermost)
    root = circuit.conjoin((formula.root, move)) if case.truth else circuit.disjoin((formula.root, -move))
    assert oracle.truth(replace(formula, root=root)) == case.truth


@given(st.integers(0, 2**32), st.booleans(), randoms)
def test_no_certificate_of_a_false_formula_is_accepted_for_a_true_one(seed, linear, random):
    """The nearest true formula differs only in its dependencies, or in the sign of a literal."""
    case = random_circuit(Random(seed), 3, 3, 6, linear=linear)
    assume(not case.truth)
    proved = refuted(case.read(), Wanted(certificate=True, strategy=linear))
    for _ in range(12):
        near = case.read()
        for y in random.sample(list(near.prefix.dependencies), random.randint(0, 3)):
            near.prefix.dependencies[y] |= random.choice(
                (near.prefix.universals, 1 << random.choice(members(near.prefix.universals)))
            )
        if random.random() < 0.4:
            v = random.choice(near.prefix.variables())
            near.root = near.circuit.disjoin((near.root, near.circuit.transfer(near.circuit, [near.root], {v: -v})[0]))
        truth = oracle.truth(near)
        for text in filter(None, (proved.certificate, proved.strategy)):
            assert proves(near, mutated(text, random)) in (truth, None)

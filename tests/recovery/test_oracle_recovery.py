"""Designs and games are encoded, shuffled and recovered."""

from random import Random

import pytest
from oracle import truth
from recoverable import random_design, random_game
from shuffling import shuffled

from dqviz.formula.prenex import Cnf, as_cnf
from dqviz.problems.encoding import encode
from dqviz.recovery.recover import recover_formula


def with_least_dependencies(formula):
    return as_cnf(formula)


def with_all_dependencies(formula):
    cnf = as_cnf(formula)
    gates = range(len(formula.prefix.names), len(cnf.prefix.names))
    cnf.prefix.dependencies.update(dict.fromkeys(gates, cnf.prefix.universals))
    return cnf


def with_half_the_clauses(formula):
    """Plaisted and Greenbaum's encoding."""
    prefix, circuit = formula.prefix.copy(), formula.circuit
    variable_of = {gate: prefix.add_existential("", prefix.universals) for gate in circuit.cone([formula.root])}

    def encoded(x):
        return variable_of.get(x, x) if x > 0 else -variable_of.get(-x, -x)

    clauses = [(encoded(formula.root),)]
    for gate in circuit.signed_cone([formula.root]):
        inputs = [encoded(x) for x in circuit.signed_inputs(gate)]
        clauses += [(-encoded(gate), x) for x in inputs] if gate > 0 else [(-encoded(gate), *inputs)]
    return Cnf(prefix, clauses)


def as_gates(formula):
    return formula


FORMS = pytest.mark.parametrize(
    "form", [as_gates, with_least_dependencies, with_all_dependencies, with_half_the_clauses]
)
KINDS = pytest.mark.parametrize("make", [random_design, random_game])


@FORMS
@KINDS
def test_a_recovered_problem_is_as_true_as_the_formula(make, form):
    answers = []
    for seed in range(40):
        random = Random(seed)
        formula = encode(make(random))
        if problem := recover_formula(shuffled(form(formula), random)[0]).problem:
            answers.append(truth(formula))
            assert truth(encode(problem)) == answers[-1], seed
    assert min(answers.count(True), answers.count(False)) >= 3


@FORMS
@pytest.mark.parametrize(
    ("make", "size"), [(random_design, {"inputs": 6, "boxes": 4}), (random_game, {"latches": 5, "gates": 20})]
)
def test_nearly_all_roles_survive_shuffling(make, size, form):
    right = []
    for seed in range(40):
        random = Random(seed)
        problem = make(random, **size)
        formula, image = shuffled(form(encode(problem)), random)
        roles = recover_formula(formula).roles
        right += [roles.get(abs(image[variable])) == role for variable, role in problem.roles().items()]
    assert sum(right) >= 0.95 * len(right)


@pytest.mark.parametrize("form", [with_least_dependencies, with_half_the_clauses])
def test_a_formula_with_one_clause_changed_is_not_taken_for_the_old_problem(form):
    recovered = 0
    for seed in range(80):
        random = Random(seed)
        make = random.choice([random_design, random_game])
        cnf = form(encode(make(random)))
        if not cnf.clauses:
            continue
        changed = cnf.clauses.pop(random.randrange(len(cnf.clauses)))
        cnf.clauses += random.choice([[], [changed[1:]], [tuple(-x for x in changed[:1]) + changed[1:]]])
        if problem := recover_formula(cnf).problem:
            recovered += 1
            assert truth(encode(problem)) == truth(cnf), seed
    assert recovered

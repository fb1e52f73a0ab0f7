"""Cores, dependencies, tables and functions, and their minimality, against the oracle."""

from dataclasses import replace
from itertools import product

import oracle
from generators import formulas, parse
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from dqviz.callbacks import ignore
from dqviz.explanations import expressions
from dqviz.explanations.dependencies import find_missing
from dqviz.explanations.findings import Findings, Missing
from dqviz.explanations.parts import Parts, core_text, toggled_text
from dqviz.explanations.shrinking import Answer, shrink
from dqviz.explanations.tasks import TASKS
from dqviz.explanations.wording import in_words
from dqviz.formula.bits import input_columns
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.convert import prenex_of
from dqviz.formula.prenex import Prenex
from dqviz.options import Options
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.prepare import problem_of
from dqviz.pipeline.proof import make_evidence
from dqviz.pipeline.run_engine import outcome_of

fewer = settings(max_examples=settings().max_examples // 2)


def ask(formula, seconds, *, certificate=False):
    options = Options(engine="instantiation")
    problem = problem_of(formula, options, Wanted(certificate=certificate), ignore)
    outcome = outcome_of(problem, options, Journal([], ignore), ignore)
    return Answer(
        outcome.verdict, make_evidence(problem.evidence, outcome, options).certificate if certificate else None
    )


def explained(case, *, with_certificate=True):
    parts, findings = Parts(case.read()), Findings(case.truth)
    assume(parts.prefix.universals.bit_count() <= 6)
    certificate = ask(parts.formula, 0, certificate=with_certificate).certificate

    def found(finding):
        assert not (isinstance(finding, Missing) and finding.pairs) or truth_with(case, finding.pairs)
        findings.add(finding)

    for task in TASKS[case.truth]:
        task(parts, certificate, ask, found)
    assert findings.minimal
    assert in_words(findings).startswith(f"The formula is {str(case.truth).lower()}.")
    return parts, findings


def truth_with(case, pairs):
    return oracle.truth(parse(toggled_text(case.read(), pairs)[1]))


@fewer
@given(formulas, st.booleans())
def test_a_core_is_false_and_missing_dependencies_mend_it(case, with_certificate):
    assume(not case.truth)
    parts, findings = explained(case, with_certificate=with_certificate)
    core, missing = set(findings.core.positions), findings.missing.pairs
    assert not oracle.truth(parse(core_text(case.read(), core)[1]))
    assert all(oracle.truth(parts.only(other - 1 for other in core - {position})) for position in core)
    if missing is None:
        prefix = replace(parts.prefix, dependencies=parts.prefix.dependencies | parts.possible)
        assert not oracle.truth(replace(parts.formula, prefix=prefix))
    else:
        assert truth_with(case, missing)
        assert not any(truth_with(case, set(missing) - {pair}) for pair in missing)


@fewer
@given(formulas, st.booleans())
def test_unneeded_dependencies_can_go_together_and_no_further_one_can(case, with_certificate):
    assume(case.truth)
    parts, findings = explained(case, with_certificate=with_certificate)
    present = parts.named((y, x) for y, mask in parts.prefix.dependencies.items() for x in oracle.bits(mask))
    unneeded = set(findings.unneeded.pairs)
    assert unneeded <= set(present) and truth_with(case, unneeded)
    assert not any(truth_with(case, unneeded | {pair}) for pair in set(present) - unneeded)


@fewer
@given(formulas, st.randoms(use_true_random=True))
def test_the_table_stays_a_conflict_whatever_its_blanks_are(case, random):
    assume(not case.truth)
    parts, findings = explained(case)
    table, names, circuit = findings.conflict, parts.prefix.names, parts.circuit
    rows = []
    for cells in table.rows:
        shown = {**table.common, **dict(zip(table.columns, cells, strict=True))}
        values = {x: shown.get(names[x]) for x in oracle.bits(parts.prefix.universals)}
        values = {x: v for x, v in values.items() if v is not None or names[x] not in table.defined}
        rows.append(
            circuit.conjoin(x if (random.random() < 0.5 if v is None else v) else -x for x, v in values.items())
        )
    only_these_rows = circuit.disjoin((-circuit.disjoin(rows), circuit.conjoin(parts.literals)))
    assert not oracle.truth(Prenex(parts.prefix, circuit, only_these_rows))


@fewer
@given(formulas)
def test_the_minimized_functions_are_skolem_functions(case):
    assume(case.truth)
    parts, findings = explained(case)
    circuit, number, image = parts.circuit, {name: v for v, name in enumerate(parts.prefix.names)}, {}
    for function in findings.functions.listed:
        y, written = number[function.existential], prenex_of(parse(function.text))
        assert all(parts.prefix.sees(y, number[x]) for x in function.inputs)
        inputs = {v: number[name] for v, name in enumerate(written.prefix.names) if v}
        image[y] = circuit.transfer(written.circuit, [written.root], inputs)[0]
        rows = (
            dict(zip(map(number.get, function.inputs), row, strict=True))
            for row in product((FALSE, TRUE), repeat=len(function.inputs))
        )
        assert function.table == "".join(str(int(circuit.transfer(circuit, [image[y]], row) == [TRUE])) for row in rows)
    root = circuit.transfer(circuit, [circuit.conjoin(parts.literals)], image)[0]
    assert oracle.truth(Prenex(replace(parts.prefix, dependencies={}), circuit, root))


@given(st.integers(0, 4), st.data())
def test_an_expression_stays_within_its_bounds(count, data):
    must, free = (data.draw(st.integers(0, (1 << (1 << count)) - 1)) for _ in range(2))
    expression = expressions.shortest(must & ~free, must | free, count)
    for row in range(1 << count):
        value = expressions.build(expression, Circuit(), [TRUE if row >> i & 1 else FALSE for i in range(count)])
        assert free >> row & 1 or (value == TRUE) == bool(must >> row & 1)


def test_expressions_read_as_a_person_would_write_them():
    a, b, c = input_columns(3)
    tables = {a ^ b ^ c: "a ⊕ b ⊕ c", a & b | a & c | b & c: "(a ∧ b) ∨ (a ∧ c) ∨ (b ∧ c)", a & (b | c): "a ∧ (b ∨ c)"}
    assert {table: expressions.spell(expressions.shortest(table, table, 3), "abc") for table in tables} == tables


def test_a_question_without_an_answer_is_owned_up_to():
    heard = []
    shrink(
        [[1, 2, 3]],
        lambda kept, seconds: None if 2 not in kept else True,
        lambda kept, minimal: heard.append((kept, minimal)),
    )
    assert heard[-1] == ({2}, False)


def test_the_gates_of_a_cnf_follow_the_existential_that_misses_something():
    # Gate 1 is 4 ∧ 2 and gate 6 its copy, and they must equal 2 ∧ 3. But 4 sees nothing, and the gates only 2.
    gates = "-1 4 0\n-1 2 0\n1 -4 -2 0\n6 -1 0\n-6 1 0\n"
    text = f"p cnf 6 8\na 2 3 5 0\nd 4 0\nd 1 2 0\nd 6 2 0\n{gates}-6 2 0\n-6 3 0\n6 -2 -3 0\n"
    found = []
    parts = Parts(parse(text))
    find_missing(parts, ask(parts.formula, 0, certificate=True).certificate, ask, found.append)
    assert found[1].pairs[0] == ("4", "3") and set(found[1].pairs[1:]) == {("1", "3"), ("6", "3")}
    assert found[-1].minimal and found[-1].pairs == found[1].pairs

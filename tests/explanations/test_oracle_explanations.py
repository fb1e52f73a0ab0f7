"""Cores, dependencies, tables and functions, and their minimality, against the oracle."""

from dataclasses import replace
from itertools import product

import explaining
import oracle
from generators import formulas, parse
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from dqviz.explanations import expressions
from dqviz.explanations.findings import Missing
from dqviz.explanations.parts import Parts, core_text
from dqviz.explanations.shrinking import shrink
from dqviz.explanations.wording import in_words
from dqviz.formula.bits import input_columns
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.convert import prenex_of
from dqviz.formula.prenex import Prenex

fewer = settings(max_examples=settings().max_examples // 4)


def explained(case, *, with_certificate=True):
    assume(Parts(case.read()).prefix.universals.bit_count() <= 6)

    def heard(finding):
        assert not (isinstance(finding, Missing) and finding.pairs) or truth_with(case, finding.pairs)

    read, findings = explaining.explained(
        case.text, as_other=True, with_certificate=with_certificate, details=True, heard=heard
    )
    assert findings.minimal
    answer = in_words(findings)
    assert answer.startswith(f"The formula is {str(case.truth).lower()}.") and len(answer.splitlines()) <= 15
    assert in_words(findings, whole=True).startswith(answer)
    if findings.mend and findings.mend.text:
        assert oracle.truth(parse(findings.mend.text))
    return read.parts, findings


def truth_with(case, pairs):
    parts = Parts(case.read())
    return oracle.truth(parts.toggled(parts.numbered(pairs)))


@fewer
@given(formulas, st.booleans())
def test_a_core_is_false_and_missing_dependencies_mend_it(case, with_certificate):
    assume(not case.truth)
    parts, findings = explained(case, with_certificate=with_certificate)
    core, missing = set(findings.core.positions), findings.missing.pairs
    assert findings.constraints.minimal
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
    used = {(function.existential, x) for function in findings.functions.listed for x in function.inputs}
    assert used.isdisjoint(findings.unneeded.own)


@fewer
@given(formulas, st.randoms(use_true_random=True))
def test_the_table_stays_a_conflict_whatever_its_blanks_are(case, random):
    assume(not case.truth)
    parts, findings = explained(case)
    table, names, circuit = findings.conflict, parts.prefix.names, parts.circuit
    rows = []
    for cells in table.rows:
        shown = dict(zip(table.columns, cells, strict=True))
        values = {x: shown.get(names[x]) for x in oracle.bits(parts.prefix.universals)}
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
    _, findings = explaining.explained(text, as_other=True, details=True)
    assert findings.missing.minimal and findings.missing.pairs == (("4", "3"), ("1", "3"), ("6", "3"))
    assert "It becomes true if 4 also sees 3.\n" in in_words(findings)

"""What the answers say, on problems that are small enough to see through."""

import re

import pytest
from explaining import explained, source_of
from helpers import EXAMPLES

from dqviz.explanations.findings import ConflictTable, Findings, Functions, Kind, Unneeded
from dqviz.explanations.report import Mention, Paragraph
from dqviz.explanations.table_wording import rows_shown
from dqviz.explanations.wording import as_json, in_words, report
from dqviz.export import formula_text
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.pec import partial_adder

ADDER = Source.load(EXAMPLES / "adder.blif", EXAMPLES / "adder.spec.bench")
# The latches pass a 1 along, and the error is the second one.
LOST_GAME = "aag 3 1 2 1 0\n2\n4 1\n6 4\n6\ni0 controllable_c\nl0 first\nl1 second\n"


def answer(subject, **arguments):
    return in_words(explained(subject, **arguments)[1])


def test_a_design_names_its_output_its_box_and_the_signal_that_it_lacks():
    _, findings = explained(ADDER)
    assert findings.is_settled
    lines = in_words(findings).splitlines()
    assert lines[0] == "The design cannot be completed: output s2 cannot be right. Only top_sum reaches it."
    assert lines[1] == "For these two inputs top_sum sees the same a2 and b2, yet must answer differently:"
    assert lines[-1] == "It is enough to give top_sum the signal c2 (from carry2)."
    assert (as_json(findings)["outputs"], as_json(findings)["needs"]) == (("s2",), (("top_sum", "c2"),))
    blocks = [block for block in report(findings, searching=False).answer if isinstance(block, Paragraph)]
    mentions = {piece[:2] for block in blocks for piece in block.text if isinstance(piece, Mention)}
    assert {("output", "s2"), ("box", "top_sum"), ("signal", "c2")} <= mentions


def test_the_table_leads_with_what_differs_and_its_rows_make_only_the_blamed_output_wrong():
    case, findings = explained(ADDER)
    table, design = findings.conflict, case.recovery.problem
    differs = [first != second for first, second in zip(*table.rows, strict=True)]
    assert differs[0] and differs == sorted(differs, reverse=True)
    for values in table.values:
        image = {
            v: design.circuit.conjoin([]) * (1 if values[name] else -1) for v, name in enumerate(design.names) if v
        }
        sides = {each.name: design.circuit.transfer(design.circuit, each[1:], image) for each in design.outputs}
        assert [name for name, (given, wanted) in sides.items() if given != wanted] == ["s2"]


def test_where_no_filling_helps_it_gives_an_input_and_the_gate_to_change():
    head = ".model top\n.inputs a b c\n.outputs o\n.names t u o\n11 1\n"
    design = f"{head}.names a b t\n00 0\n.subckt m x=c y=u\n.end\n.model m\n.inputs x\n.outputs y\n.blackbox\n.end\n"
    _, findings = explained(source_of(design, f"{head}.names a b t\n11 0\n.names c u\n1 1\n.end\n"))
    assert as_json(findings)["needs"] is None
    assert in_words(findings).splitlines()[1:] == [
        "On this input it is 0 where the specification has 1, whatever the box answers:",
        "  a = 0, b = 0 and c = 1",
        "No signal would help a box: the fault is in the fixed logic, or in the specification.",
        "It is enough to change one gate, t:",
        "  It is now a ∨ b.",
        "  Make it ¬a ∨ ¬b.",
        "The whole design can then be completed, with the signals that the boxes have now.",
    ]


def test_many_values_are_grouped_and_the_other_inputs_do_not_matter():
    names = " ".join(f"x{n}" for n in range(10))
    head = f".model top\n.inputs {names} e\n.outputs o u\n.names {names} o\n"
    box = ".subckt m x=e y=u\n.end\n.model m\n.inputs x\n.outputs y\n.blackbox\n.end\n"
    text = answer(source_of(f"{head}1000000001 1\n{box}", f"{head}.names e u\n1 1\n.end\n"))
    assert "  x0, x9 = 1; x1–8 = 0\n  The other inputs do not matter.\n" in text


def test_an_inner_signal_that_a_box_sees_has_its_value():
    head = ".model top\n.inputs a b c\n.outputs o\n"
    box = ".subckt m x=t y=o\n.end\n.model m\n.inputs x\n.outputs y\n.blackbox\n.end\n"
    text = answer(source_of(f"{head}.names a b t\n11 0\n{box}", f"{head}.names a b c o\n111 1\n.end\n"))
    assert "  So m sees t = 0 in both.\n" in text


def one_wrong_gate(given, wanted):
    """No box reaches o, whose cover over a to d differs."""
    head = ".model top\n.inputs a b c d e\n.outputs o u\n.names a b c d o\n"
    design = f"{head}{given}\n.subckt m x=e y=u\n.end\n.model m\n.inputs x\n.outputs y\n.blackbox\n.end\n"
    return answer(source_of(design, f"{head}{wanted}\n.names e u\n1 1\n.end\n"))


def test_a_wide_gate_gets_its_function_and_no_box_is_spoken_of_that_does_not_reach_it():
    text = one_wrong_gate("1111 0", "1101 0")
    assert "No box reaches it." in text and "help" not in text
    assert "  It is now ¬a ∨ ¬b ∨ ¬c ∨ ¬d.\n  Make it ¬a ∨ ¬b ∨ c ∨ ¬d.\n" in text


def test_without_a_small_function_a_gate_gets_its_value_on_the_input_shown():
    text = one_wrong_gate("1111 0", "1111 0\n0000 0")
    assert "a = 0, b = 0, c = 0 and d = 0" in text and "which is 0 on the input above" in text


@pytest.mark.parametrize("sign", [1, -1])
def test_a_recovered_output_has_the_value_of_its_variable(sign):
    # Gate 5 is 1 ∧ box 4, and must equal gate 6, which is 2 ∧ 3. Gate 7 says that they differ.
    gates = "-5 1 0\n-5 4 0\n5 -1 -4 0\n-6 2 0\n-6 3 0\n6 -2 -3 0\n-7 5 6 0\n-7 -5 -6 0\n7 -5 6 0\n7 5 -6 0\n-7 0\n"
    flipped = re.sub(r"-?5\b", lambda five: str(sign * int(five[0])), gates)
    text = answer(f"p cnf 7 11\na 1 2 3 0\nd 4 2 0\ne 5 6 7 0\n{flipped}")
    assert "completed: out 1 (variable 5) cannot be right" in text
    assert f"it is {int(sign < 0)} where the specification has {int(sign > 0)}" in text


@pytest.mark.parametrize("as_other", [False, True])
def test_a_copy_that_sees_nothing_is_told_in_one_sentence(as_other):
    text = answer("forall x: exists y(): y <-> x", as_other=as_other)
    assert "x = 0 needs y false, x = 1 needs y true, and y does not see x.\n" in text


def test_a_formula_without_universals_hears_nothing_of_them():
    text = answer("p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n")
    assert "universal" not in text and "dependenc" not in text
    assert "  line 3: ¬1 ∨ 2\n" in text


def test_gates_are_folded_away():
    cnf = formula_text(partial_adder(4, 2, faulty=True), "dqdimacs")
    _, findings = explained(cnf, as_other=True)
    assert [str(y) for y, _ in findings.missing.own] == ["13"] and len(findings.missing.pairs) >= 1
    assert findings.constraints.count == 1 < findings.core.out_of
    _, findings = explained(formula_text(partial_adder(3, 1), "dqdimacs"))
    assert findings.unneeded.pairs and not findings.unneeded.own
    assert in_words(findings).endswith("Every input is needed.\n")


def test_a_core_is_a_few_named_constraints():
    gates = "low = or(-x, y)\nhigh = or(x, -y)\nother = or(x, z)\nthree = and(low, high, other)\nall = and(z, three)\n"
    text = answer(f"forall(x)\ndepend(y)\nexists(z)\noutput(all)\n{gates}", as_other=True)
    assert "2 of its 4 constraints are false together, and none can be left out:\n" in text
    assert "  low, line 5:  ¬x ∨ y\n  high, line 6: x ∨ ¬y\n" in text


def test_a_function_is_never_said_not_to_need_what_it_uses():
    _, findings = explained("forall a b: exists y: (a <-> b) -> (y <-> a)", as_other=True)
    (function,), ((_, unneeded),) = findings.functions.listed, findings.unneeded.own
    assert f"y = {function.formula}; it does not need {unneeded}\n" in in_words(findings)
    assert function.inputs == tuple({"a", "b"} - {unneeded})
    stale = Unneeded((), minimal=False, own=(("y", function.inputs[0]),), own_minimal=False)
    early = Findings(verdict=True, kind=Kind("other"), functions=Functions((function,), 1, 1, ""), unneeded=stale)
    assert "does not need" not in in_words(early)


@pytest.mark.parametrize("language", ["aag", "dqdimacs"])
def test_a_lost_game_shows_its_play_and_no_mend_that_would_part_its_twins(language):
    source = Source("game", LOST_GAME.encode())
    text = LOST_GAME if language == "aag" else formula_text(read_source(source).formula, language)
    _, findings = explained(text, details=True)
    assert len(as_json(findings)["play"]) == 3 and findings.mend is None
    assert in_words(findings).startswith("The controller loses the game.\n")


def test_other_existentials_get_what_is_missing_before_twins_do():
    twins = "forall s t x: exists w(s) v(t) y(): ((s <-> t) -> (w <-> v)) & "
    _, findings = explained(twins + "((w ^ y) <-> x)", as_other=True)
    assert findings.missing.own == (("y", "x"),) and "y(x)" in findings.mend.text
    _, findings = explained(twins + "((s <-> t) | (w <-> x))", as_other=True)
    assert findings.mend is None and "would no longer be one function" in in_words(findings)


def test_the_details_of_a_game_warn_where_what_is_missing_would_part_its_twins():
    late = "forall i s t: exists c(s, i) w(s) v(t): (s | w) & (~w | ~s) & (~w | (t ^ i) | v) & ((s ^ t) | ~(w ^ v))"
    _, findings = explained(late, details=True)
    assert findings.kind.name == "game" and findings.missing.pairs and set(findings.missing.twins) == {"w", "v"}


def test_what_the_first_rows_of_a_long_conflict_share_is_not_said_of_all():
    table = ConflictTable(("x", "y"), ((False, False), (True, False)), (), (), row_count=30)
    assert rows_shown(table, whole=True)[1].text[0].startswith("In those shown: ")


def test_the_answer_stays_short_however_long_the_names_are():
    text = ADDER.text().replace("top_sum", "top_sum" * 100)
    assert len(answer(Source("long", text.encode(), ADDER.specification)).splitlines()) <= 15

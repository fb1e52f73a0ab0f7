"""The engines for ∀∃ formulas against the oracle."""

import oracle
import pytest
from generators import Case, circuits, cnfs, parse
from hypothesis import given
from hypothesis import strategies as st
from solving import solve_and_certify

from dqviz.callbacks import ignore
from dqviz.engines.responses import is_forall_exists
from dqviz.export import formula_text
from dqviz.formula.convert import prenex_of
from dqviz.formula.prenex import Cnf
from dqviz.options import Options
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.prepare import prepared_formula


@pytest.mark.parametrize("engine", ["responses", "cofactors"])
@given(case=circuits | cnfs, preprocess=st.booleans())
def test_formulas_whose_existentials_see_everything(engine, case, preprocess):
    formula, options = case.read(), Options(preprocess=preprocess)
    formula.prefix.dependencies = dict.fromkeys(formula.prefix.dependencies, formula.prefix.universals)
    case = Case(formula_text(formula, "dqdimacs" if isinstance(formula, Cnf) else "dqcir"), oracle.truth(formula))
    if is_forall_exists(prepared_formula(case.read(), options, Wanted(), ignore).formula):
        solve_and_certify(case, engine, options)


def test_an_existential_that_misses_a_universal_rules_it_out():
    assert is_forall_exists(prenex_of(parse("forall a b exists y(a, b) z(a, b): (y ^ a) & (z ^ b)")))
    assert not is_forall_exists(prenex_of(parse("forall a b exists y(a, b) z(a): (y ^ a) & (z ^ b)")))
    assert not is_forall_exists(prenex_of(parse("forall a b exists y(a): y ^ a ^ b")))

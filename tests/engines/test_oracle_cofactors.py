"""The engine for ∀∃ formulas with few existentials against the oracle."""

import oracle
from generators import Case, circuits, cnfs
from hypothesis import given, settings
from hypothesis import strategies as st
from solving import solve_and_certify

from dqviz.callbacks import ignore
from dqviz.engines.responses import is_forall_exists
from dqviz.export import formula_text
from dqviz.formula.prenex import Cnf
from dqviz.options import Options
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.prepare import prepared_formula


@settings(max_examples=settings().max_examples // 2)
@given(case=circuits | cnfs, preprocess=st.booleans())
def test_formulas_whose_existentials_see_everything(case, preprocess):
    formula, options = case.read(), Options(preprocess=preprocess)
    formula.prefix.dependencies = dict.fromkeys(formula.prefix.dependencies, formula.prefix.universals)
    case = Case(formula_text(formula, "dqdimacs" if isinstance(formula, Cnf) else "dqcir"), oracle.truth(formula))
    if is_forall_exists(prepared_formula(case.read(), options, Wanted(), ignore).formula):
        solve_and_certify(case, "cofactors", options)

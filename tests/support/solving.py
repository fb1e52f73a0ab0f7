"""A whole solve in this process, with one engine."""

from dataclasses import replace
from unittest.mock import patch

from dqviz.engines.elimination import engine as elimination
from dqviz.formats.source import Source
from dqviz.formula.unfolding import as_prenex
from dqviz.localization import localize
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.prepare import problem_of
from dqviz.pipeline.proof import make_evidence
from dqviz.pipeline.run_engine import outcome_of
from dqviz.pipeline.verify import verify


def solve_and_certify(case, engine, options, certify=True):
    formula, options = case.read(), replace(options, engine=engine)
    problem = problem_of(as_prenex(formula) if certify else formula, options, Wanted(certify), bool)
    # Small formulas are cheap to expand and left as in the paper, so they would reach neither bounds nor substitution.
    with patch.object(elimination, "_CHEAP_EXPANSION", 0), patch.object(localize, "FREE_EDGES", 0):
        outcome = outcome_of(problem, options, Journal([], bool), bool)
        assert outcome.verdict == case.truth
        if certify:
            text = make_evidence(problem.evidence, outcome, options).certificate
            assert verify(formula, Source("certificate", text.encode())) == case.truth

"""The certificate of a true design or game, made in this process."""

from dqviz.callbacks import ignore
from dqviz.formats.reading import read_source
from dqviz.options import Options
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.prepare import prepared_formula
from dqviz.pipeline.proof import make_evidence
from dqviz.pipeline.run_engine import outcome_of


def skolem_functions(source):
    options = Options(engine="expansion")
    prepared = prepared_formula(read_source(source).formula, options, Wanted(certificate=True), ignore)
    outcome = outcome_of(prepared, options, Journal([], ignore), ignore)
    assert outcome.verdict
    return make_evidence(prepared.evidence, outcome, options).certificate

"""A whole solve in this process, with one engine, and the checking of certificates."""

from contextlib import suppress
from dataclasses import replace
from unittest.mock import patch

from dqviz.callbacks import ignore
from dqviz.checker.check import InvalidCertificateError
from dqviz.engines.elimination import engine as elimination
from dqviz.formats.errors import InputError
from dqviz.formats.source import Source
from dqviz.formula.unfolding import as_prenex
from dqviz.localization import localize
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.prepare import prepared_formula
from dqviz.pipeline.proof import make_evidence
from dqviz.pipeline.run_engine import outcome_of
from dqviz.pipeline.verify import verify


def solve_and_certify(case, engine, options, certify=True):
    formula, options = case.read(), replace(options, engine=engine)
    prepared = prepared_formula(as_prenex(formula) if certify else formula, options, Wanted(certify), ignore)
    # Small formulas are cheap to expand and left as in the paper, so they would reach neither bounds nor substitution.
    with patch.object(elimination, "_CHEAP_EXPANSION", 0), patch.object(localize, "FREE_EDGES", 0):
        outcome = outcome_of(prepared, options, Journal([], ignore), ignore)
        assert outcome.verdict == case.truth
        if certify:
            text = make_evidence(prepared.evidence, outcome, options).certificate
            assert verify(formula, Source("certificate", text.encode())) == case.truth


def proves(formula, text):
    with suppress(InvalidCertificateError, InputError):
        return verify(formula, Source("certificate", text.encode()))


def mutated(text, random):
    lines = text.split("\n")
    for _ in range(random.randint(0, 2)):
        index = random.randrange(1, len(lines))
        words = lines[index].split(" ")
        place = random.randrange(len(words))
        if random.random() < 0.25:
            del lines[index]
        elif words[place].lstrip("-").isdigit():
            number = int(words[place])
            words[place] = str(random.choice((-number, number ^ 1, number + 1, random.randint(1, 6))))
            lines[index] = " ".join(words)
    return "\n".join(lines)

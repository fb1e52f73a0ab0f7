"""Both runs in their children, and dqviz compare."""

import json
from dataclasses import replace

import pytest
from helpers import FALSE_CNF, RUNNING_EXAMPLE, descendants, pigeonhole

from dqviz.backends.bdd import back_end
from dqviz.cli.main import main
from dqviz.comparison.outcome import Effect, outcome_of
from dqviz.comparison.runs import compare
from dqviz.comparison.survey import Survey
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.processes.endings import Cause

HARD = Source("hard", pigeonhole(14).encode())
HASTY = Options(preprocess=False, localization_budget=0.01)


@pytest.fixture(autouse=True)
def _libraries_loaded():
    """Or each forked child would import them anew."""
    back_end("auto")


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_peak_counts_the_bdds_of_eliminate(jobs):
    """Eliminate decides this alone. The whole conjunction takes three nodes for each pair, and one pair three."""
    pairs = range(12)
    prefix = f"forall {' '.join(f'x{n}' for n in pairs)} exists {' '.join(f'y{n}(x{n})' for n in pairs)}"
    text = f"{prefix}: " + " & ".join(f"(x{n} | ~y{n}) & (~x{n} | y{n})" for n in pairs)
    comparison = compare(Source("pairs", text.encode()), Options(preprocess=False, jobs=jobs))
    localized, plain = comparison.with_localization, comparison.without_localization
    assert localized.verdict is plain.verdict is True
    assert (localized.peak_nodes, plain.peak_nodes) == (3, 3 * len(pairs))


def test_each_run_is_cut_off_at_the_limit():
    comparison = compare(HARD, replace(HASTY, timeout=0.05))
    for run in (comparison.with_localization, comparison.without_localization):
        assert (run.verdict, run.ending.cause) == (None, Cause.TIME)
    assert outcome_of(comparison).headline.startswith("Neither run finished")


@pytest.mark.parametrize(("events", "headline"), [(0, "Nothing was compared."), (2, "The comparison was stopped.")])
def test_stopping_leaves_an_answer_and_no_child(events, headline):
    before, heard = set(descendants()), []
    comparison = compare(HARD, HASTY, heard.append, lambda: len(heard) >= events)
    assert outcome_of(comparison)[:2] == (Effect.UNKNOWN, headline)
    assert any(isinstance(event, Survey) for event in heard) == bool(events)
    assert not set(descendants()) - before


def test_the_json_has_the_promised_keys(capsys):
    assert main(["compare", str(RUNNING_EXAMPLE), "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    for name in ("with", "without"):
        run = data.pop(name)
        assert (list(run), run["verdict"]) == (["verdict", "seconds", "peak_nodes"], True)
    assert data == {"eliminated": 3, "blockers": [{"condition": "proper", "quantifiers": 2}]}


def test_the_text_gives_the_flags_that_lift_a_budget(capsys, tmp_path):
    chart = tmp_path / "sizes.svg"
    assert main(["compare", str(RUNNING_EXAMPLE), "--set", "localization_budget=0", "--chart", str(chart)]) == 0
    text = capsys.readouterr().out
    assert "no quantifier left the root" in text
    assert "To lift this: --set localization_budget=2\n" in text
    assert "with localization" in chart.read_text()


def test_a_formula_that_preprocessing_decides(capsys, tmp_path):
    path = tmp_path / "false.dqdimacs"
    path.write_text(FALSE_CNF)
    assert main(["compare", str(path)]) == 0
    assert (
        "No quantifier is left to move once the formula is simplified. The formula is false.\n"
        in capsys.readouterr().out
    )


def test_a_bad_file_is_an_error(capsys, tmp_path):
    path = tmp_path / "bad.dqdimacs"
    path.write_text("p cnf 1 1\nwhat 0\n")
    assert main(["compare", str(path)]) == 1
    assert f"{path}:2" in capsys.readouterr().err

"""Whether localization helped, and the figures that say so, in words."""

from enum import Enum, auto
from typing import NamedTuple

from dqviz.comparison.runs import Comparison, Run
from dqviz.comparison.survey import Survey
from dqviz.formula.notation import counted
from dqviz.processes.endings import Cause

# A difference counts only if it is both this factor and this much. Less comes from load, or from when CUDD
# happens to reorder. All three are guesses on the safe side.
_FACTOR = 2
_LEAST_SECONDS = 0.3
_LEAST_NODES = 1000
_LONGER = 6  # Times the limit, for a second try: a minute after ten seconds.
_LEAST_RETRY_SECONDS = 30.0  # Well above what the survey gets anyway.
_NOTABLE_SHARE = 0.25  # Of a run's time. A guess.
_CUT_OFF = (Cause.TIME, Cause.MEMORY)


class Effect(Enum):
    HELPED = auto()
    HARMED = auto()
    MIXED = auto()
    NONE = auto()
    UNKNOWN = auto()


class Outcome(NamedTuple):
    effect: Effect
    headline: str
    details: list[str]  # Sentences.
    retry: dict[str, object]  # Options with which a run that was cut off gets further.


_BY_TIME_AND_SIZE = {  # Which run is clearly better in each, if either is.
    ("with", "with"): (Effect.HELPED, "Localization helped."),
    ("with", None): (Effect.HELPED, "Localization saved time, though the BDDs were not much smaller."),
    (None, "with"): (Effect.HELPED, "Localization made the BDDs smaller, but no clear difference in time."),
    (None, None): (Effect.NONE, "Localization made no clear difference."),
    (None, "without"): (Effect.HARMED, "Localization made the BDDs larger, but no clear difference in time."),
    ("without", None): (Effect.HARMED, "Localization did harm: it cost time."),
    ("without", "without"): (Effect.HARMED, "Localization did harm."),
    ("with", "without"): (Effect.MIXED, "Localization saved time, but made the BDDs larger."),
    ("without", "with"): (Effect.MIXED, "Localization made the BDDs smaller, but cost time."),
}


def outcome_of(comparison: Comparison) -> Outcome:
    localized, plain = comparison.with_localization, comparison.without_localization
    retry = _more_time(comparison)
    if not comparison.has_run:
        assert comparison.no_survey
        details = [f"Reading and preprocessing {comparison.no_survey.predicate}."]
        return Outcome(Effect.UNKNOWN, "Nothing was compared.", details, retry)
    effect, headline = _judge(localized, plain)
    details = _figures(localized, plain) + _cost_of_pushing(localized, plain)
    if comparison.survey:
        details = [_movement(comparison.survey), *details, *_caveats(comparison.survey, effect)]
    elif comparison.no_survey:
        details.append(f"The search for what stood in the way {comparison.no_survey.predicate}.")
    return Outcome(effect, headline, details, retry)


def _more_time(comparison: Comparison) -> dict[str, object]:
    endings = (comparison.with_localization.ending, comparison.without_localization.ending, comparison.no_survey)
    if not any(ending and ending.cause is Cause.TIME for ending in endings):
        return {}
    return {"timeout": max(_LONGER * comparison.options.timeout, _LEAST_RETRY_SECONDS)}


def _judge(localized: Run, plain: Run) -> tuple[Effect, str]:
    endings = [run.ending for run in (localized, plain) if run.ending]
    if any(ending.cause is Cause.STOPPED for ending in endings):
        return Effect.UNKNOWN, "The comparison was stopped."
    if any(ending.cause not in _CUT_OFF for ending in endings):
        return Effect.UNKNOWN, "A run failed, so it is not known whether localization helps."
    if localized.ending and plain.ending:
        return Effect.UNKNOWN, "Neither run finished, so it is not known whether localization helps."
    if plain.ending:
        if _is_clearly_ahead(localized, plain):
            return Effect.HELPED, "Localization helped: only the run with it finished."
        return Effect.UNKNOWN, "Only the run with localization finished, but too near the limit to tell."
    if localized.ending:
        if _is_clearly_ahead(plain, localized):
            return Effect.HARMED, "Localization did harm: only the run without it finished."
        return Effect.UNKNOWN, "Only the run without localization finished, but too near the limit to tell."
    if localized.verdict != plain.verdict:
        return Effect.UNKNOWN, "The runs contradict each other. That is a bug in dqviz: trust neither verdict."
    faster = _clearly_less(localized.seconds, plain.seconds, _LEAST_SECONDS)
    if faster != _clearly_less(localized.processor_seconds, plain.processor_seconds, _LEAST_SECONDS):
        faster = None  # One run had to wait for a core.
    return _BY_TIME_AND_SIZE[faster, _clearly_less(localized.peak_nodes, plain.peak_nodes, _LEAST_NODES)]


def _clearly_less(localized: float, plain: float, least: float) -> str | None:
    if _is_far_below(localized, plain, least):
        return "with"
    return "without" if _is_far_below(plain, localized, least) else None


def _is_far_below(small: float, large: float, least: float) -> bool:
    return large >= _FACTOR * small and large - small >= least


def _is_clearly_ahead(finished: Run, cut_off: Run) -> bool:
    """The figures of `cut_off` could only have grown."""
    sooner = _is_far_below(finished.seconds, cut_off.seconds, _LEAST_SECONDS)
    return sooner or _is_far_below(finished.peak_nodes, cut_off.peak_nodes, _LEAST_NODES)


def _movement(survey: Survey) -> str:
    total, moved = sum(survey.quantified), sum(survey.moved)
    if not total:
        return "No quantifier is left to move once the formula is simplified."
    if not moved:
        return "With localization, no quantifier left the root."
    kinds = zip(survey.moved, survey.quantified, ("universal", "existential"), strict=True)
    counts = " and ".join(f"{part:,} of {counted(whole, noun)}" for part, whole, noun in kinds if whole)
    if survey.held > max(total / 2, 1):
        held = f"all {total:,}" if survey.held == total else f"{survey.held:,} of the {total:,}"
        return f"With localization, {counts} went below the root, but {held} stay above most of the formula."
    return f"With localization, {counts} went below the root."


def _caveats(survey: Survey, effect: Effect) -> list[str]:
    caveats = []
    if survey.written_below:
        caveats.append(
            f"The file has {counted(survey.written_below, 'variable')} below the root already, in both runs."
        )
    if survey.is_game:
        caveats.append(
            "This is a safety game: unless Eliminate decides it, both runs end in the same fixpoint, "
            "which makes no use of localization."
        )
    elif survey.is_conjunction and effect not in (Effect.NONE, Effect.UNKNOWN):
        caveats.append(
            "The formula is a conjunction, and only the run with localization gives each conjunct its own BDD."
        )
    return caveats


def _figures(localized: Run, plain: Run) -> list[str]:
    if localized.ending or plain.ending or localized.verdict != plain.verdict:
        return [f"The run with it {_story(localized)}.", f"The run without it {_story(plain)}."]
    sizes = f"The largest BDD had {counted(localized.peak_nodes, 'node')} with it and {plain.peak_nodes:,} without"
    if max(localized.seconds, plain.seconds) < _LEAST_SECONDS:
        times = f"both runs took less than {_LEAST_SECONDS} s"
    else:
        times = f"the runs took {_seconds(localized)} and {_seconds(plain)}"
    if max(localized.peak_nodes, plain.peak_nodes) <= 1:  # The constants.
        return [f"The formula is {_truth(plain)}."]
    figures = [f"{sizes}, and {times}."]
    small, large = sorted((localized.peak_nodes, plain.peak_nodes))
    if large >= _FACTOR * small and not _is_far_below(small, large, _LEAST_NODES):
        figures.append(f"Fewer than {_LEAST_NODES:,} nodes apart is too little to count.")
    return [*figures, f"The formula is {_truth(plain)}."]


def _cost_of_pushing(localized: Run, plain: Run) -> list[str]:
    """Only where it is a large part of the run, since it then explains a loss."""
    if plain.localized_at is None:
        return []
    if localized.localized_at is None:
        return ["The run with it was still pushing quantifiers."]
    pushing = localized.localized_at - plain.localized_at
    if pushing < max(_LEAST_SECONDS, _NOTABLE_SHARE * localized.seconds):
        return []
    return [f"Pushing the quantifiers took about {pushing:.1f} s of the run with it."]


def _story(run: Run) -> str:
    nodes = counted(run.peak_nodes, "node")
    if not run.ending:
        return f"found the formula {_truth(run)} in {_seconds(run)}, with a largest BDD of {nodes}"
    if not run.samples:
        return f"{run.ending.predicate} after {_seconds(run)}, before it had made a BDD"
    return f"{run.ending.predicate} after {_seconds(run)}, with a largest BDD of {nodes} until then"


def _truth(run: Run) -> str:
    return "true" if run.verdict else "false"


def _seconds(run: Run) -> str:
    return f"{run.seconds:.2f} s" if run.seconds < 1 else f"{run.seconds:.1f} s"

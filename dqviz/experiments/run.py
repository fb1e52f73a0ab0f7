"""One run: one instance under one configuration. It needs no shared file system."""

import math
from dataclasses import dataclass, replace
from typing import Any

from dqviz.experiments.external import run_external
from dqviz.experiments.plan import Configuration
from dqviz.experiments.results import Row
from dqviz.formats.errors import InputError
from dqviz.formats.source import Source
from dqviz.pipeline.solve import solve
from dqviz.pipeline.statistics import StageStatistics
from dqviz.processes.endings import Cause, Ending
from dqviz.processes.waiting import Limits, deadline_in

_VERDICTS = {True: "SAT", False: "UNSAT", None: "UNKNOWN"}
_STATUSES = {Cause.TIME: "timeout", Cause.MEMORY: "memout", Cause.GAVE_UP: "unknown"}  # Any other is a crash.


@dataclass(frozen=True)
class Run:
    file: str
    configuration: Configuration
    timeout: float
    memory: int
    specification: str = ""

    def source(self) -> Source:
        return Source.load(self.file, self.specification)

    def row(self, **values: Any) -> Row:
        name, options = self.configuration.name, self.configuration.description()
        return Row(self.file, name, options=options, timeout=self.timeout, memory=self.memory, **values)


def execute(run: Run, source: Source) -> Row:
    try:
        if run.configuration.command:
            return run.row(**run_external(run.configuration.command, source, run.timeout, run.memory))
        return _run_dqviz(run, source)
    except (InputError, OSError) as error:
        return run.row(status="error", message=str(error))


def _run_dqviz(run: Run, source: Source) -> Row:
    options = replace(run.configuration.options, timeout=run.timeout, memory=run.memory)
    solution = solve(source, options, certificate=run.configuration.certify)
    status = next((status for cause, status in _STATUSES.items() if cause in solution.causes), "crash")
    row = run.row(
        verdict=_VERDICTS[solution.verdict],
        status=status if solution.verdict is None else "solved",
        seconds=round(solution.seconds, 3),
        peak_mb=round(solution.peak_mb, 1),
        engine=solution.engine,
        message=solution.reason,
        **(_measures(solution.stages) if options.engine == "elimination" and options.localization else {}),
    )
    # What follows is outside the timed run, and has the limits afresh.
    if run.configuration.certify and row.solved:
        row = replace(row, certificate=_check(run, source, solution.certificate), message=solution.no_certificate)
    return row


def _check(run: Run, source: Source, certificate: str | None) -> str:
    from dqviz.pipeline.verify import check_in_child

    if certificate is None:
        return "none"
    limits = Limits(deadline_in(run.timeout), run.memory or math.inf)
    checked = check_in_child(source, Source("certificate", certificate.encode()), limits)
    if isinstance(checked, Ending):
        return "unchecked"
    return "invalid" if checked.problem else "verified"


def _measures(stages: list[StageStatistics]) -> dict[str, float]:
    """The paper's, as far as the run got."""
    ended = {stage.stage: stage for stage in stages}
    if "macrogates" not in ended or not ended["macrogates"].sizes["edges"]:
        return {"reached_localization": 0}
    edges = ended["macrogates"].sizes["edges"]
    localized, after = (ended[stage].counts if stage in ended else {} for stage in ("localize", "eliminate"))
    return {
        "reached_localization": 1,
        "pushes": localized.get("pushes", 0),
        "local_eliminations": after.get("local eliminations", 0),
        "variables_eliminated": after.get("variables eliminated", 0),
        "edges_before": edges,
        "edges_after": ended["eliminate"].sizes["edges"] if after else edges,
    }

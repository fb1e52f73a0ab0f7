"""Shrinking the instance on which another solver fails."""

from collections import defaultdict
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal

from dqviz.experiments.plan import Batch, answer_for
from dqviz.experiments.results import Row
from dqviz.formats.source import Source
from dqviz.gui.jobs.job import Job
from dqviz.shrinking.failures import Program
from dqviz.shrinking.shrink import NotShrinkableError, Progress, shrink


class Suspect(NamedTuple):
    name: str
    program: Program


def suspects_by_file(rows: list[Row], batch: Batch, answers: dict[str, str]) -> dict[str, list[Suspect]]:
    """The other solvers that crashed on a file, or contradict its answer, or dqviz, or else one another.

    Commands are those of `batch`: a results file may be anybody's, so nothing in it is run.
    """
    commands = {each.name: each.command for each in batch.configurations if each.command}
    rows_of: defaultdict[str, list[Row]] = defaultdict(list)
    for row in rows:
        rows_of[row.file].append(row)
    suspects: defaultdict[str, list[Suspect]] = defaultdict(list)
    for file, runs in rows_of.items():
        trusted = {run.verdict for run in runs if run.solved and run.configuration not in commands}
        if answer := answer_for(answers, file):
            trusted.add(answer)
        claims = trusted or {run.verdict for run in runs if run.solved}
        for run in runs:
            is_contradicted = run.solved and bool(claims - {run.verdict})
            if run.configuration in commands and (is_contradicted or run.status == "crash"):
                program = Program(commands[run.configuration], timeout=batch.timeout, memory=batch.memory)
                suspects[file].append(Suspect(run.configuration, program))
    return dict(suspects)


class ShrinkJob(Job):
    progressed = Signal(str)
    finished = Signal(object, str)  # The small formula or None, and what there is to say.

    def __init__(self, file: str, suspect: Suspect) -> None:
        super().__init__()
        self._name = suspect.name
        self.start(partial(self._work, file, suspect.program), self._finish, self._fail)

    def _work(self, file: str, program: Program) -> Progress | str:
        try:
            return shrink(Source.load(file), program, listen=partial(self.post, self._hear), cancelled=self.stopped)
        except NotShrinkableError as error:
            return str(error)

    def _hear(self, progress: Progress) -> None:
        self.progressed.emit(f"Shrinking for {self._name}: {progress.line()}")

    def _finish(self, last: Progress | str) -> None:
        if isinstance(last, str):
            self.finished.emit(None, last)
        elif not last.failure:
            self.finished.emit(None, "Stopped.")
        else:
            shrunk = "Shrunk" if last.finished else "Stopped. So far it was shrunk"
            text = f"{self._name} {last.failure}. {shrunk} from {last.original} to {last.size}. {last.warning}"
            self.finished.emit(last.best, text.strip())

    def _fail(self, error: Exception) -> None:
        self.finished.emit(None, str(error))

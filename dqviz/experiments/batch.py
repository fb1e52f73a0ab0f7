"""Runs what a results file still lacks, on a local pool or on a Dask cluster."""

import tempfile
import time
from collections import deque
from collections.abc import Callable, Generator
from contextlib import closing
from typing import Any

from dqviz.callbacks import never
from dqviz.experiments.plan import Batch, find_instances
from dqviz.experiments.results import Row, append_result, read_results, start_results
from dqviz.experiments.run import Run, execute
from dqviz.formats.errors import InputError
from dqviz.formats.source import Source
from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import Ending
from dqviz.processes.system import core_count, kill_descendants
from dqviz.processes.waiting import Limits, listen, wait_for

_TICK_SECONDS = 0.1  # Between looks at a cluster. It delays a row, but is no part of its time.
_CONNECT_SECONDS = 10  # A guess at how long a scheduler that is alive may take.
_RUNS_PER_THREAD = 2  # One to run, and one on its way.

Progress = Callable[[int, int, Row | None], None]  # Runs done, runs in all, and the newest row.


def run_batch(batch: Batch, progress: Progress, cancelled: Callable[[], bool] = never) -> list[Row]:
    """All rows of the results file, old and new. A run that is stopped leaves no row."""
    rows = read_results(batch.output)
    runs = [
        Run(file, configuration, batch.timeout, batch.memory, specification)
        for file, specification in find_instances(batch).items()
        for configuration in batch.configurations
    ]
    _refuse_changed_settings(batch, rows)
    start_results(batch.output)
    recorded = {(row.file, row.configuration) for row in rows}
    missing = deque(run for run in runs if (run.file, run.configuration.name) not in recorded)
    done = len(runs) - len(missing)
    progress(done, len(runs), None)
    run_all = _on_cluster if batch.scheduler else _on_local_pool
    with closing(run_all(batch, missing)) as arriving:
        for row in arriving:
            if row is not None:
                append_result(batch.output, row)
                rows.append(row)
                done += 1
                progress(done, len(runs), row)
            if cancelled():
                break
    return rows


def _refuse_changed_settings(batch: Batch, rows: list[Row]) -> None:
    wanted = {c.name: (c.description(), batch.timeout, batch.memory) for c in batch.configurations}
    for line, row in enumerate(rows, 2):
        if wanted.get(row.configuration) not in (None, (row.options, row.timeout, row.memory)):
            cause = (
                f"configuration {row.configuration!r} was run with other options or limits; use another name or file"
            )
            raise InputError(cause, line, batch.output)


def _send_row(pipe: Pipe[Row], run: Run, scratch: str, source: Source | None = None) -> None:
    """Without `source`, the file is read here."""
    tempfile.tempdir = scratch  # A run that is killed cannot clean up, so the batch does.
    try:
        pipe.send(execute(run, source or run.source()))
    except InputError as error:
        pipe.send(run.row(status="error", message=str(error).splitlines()[0]))


def _as_row(run: Run, message: Row | Ending) -> Row:
    return run.row(status="crash", message=message.predicate) if isinstance(message, Ending) else message


def _end(child: Child[Row]) -> None:
    kill_descendants(child.pid)  # At once, since an external solver may be writing to the scratch folder.
    child.kill()


def _on_local_pool(batch: Batch, missing: deque[Run]) -> Generator[Row | None, None, None]:
    """Yields None when there is nothing new, so that the caller can stop."""
    widest = max(1 if c.command else c.options.jobs or core_count() for c in batch.configurations)
    workers = batch.workers or max(1, core_count() // widest)
    active: dict[Child[Row], Run] = {}
    scratch = tempfile.TemporaryDirectory(prefix="dqviz-", ignore_cleanup_errors=True)
    try:
        while missing or active:
            while missing and len(active) < workers:
                run = missing.popleft()
                active[Child(_send_row, run, scratch.name)] = run
            for child, row in listen(list(active), Limits()):
                child.kill()
                run = active.pop(child)
                yield _as_row(run, row)
            yield None
    finally:
        for child in active:
            _end(child)
        scratch.cleanup()


def _execute_on_worker(run: Run, source: Source) -> Row:
    """In a child, as on the local pool: it has no threads, so its own children fork and no start of Python is timed."""
    import distributed

    worker = distributed.get_worker()
    key = worker.get_current_task()

    def is_abandoned() -> bool:
        """Dask cannot stop a thread. When a client goes, it only marks that client's tasks."""
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled"

    with tempfile.TemporaryDirectory(prefix="dqviz-", ignore_cleanup_errors=True) as scratch:
        child = Child(_send_row, run, scratch, source)
        try:
            return _as_row(run, wait_for(child, Limits(cancelled=is_abandoned)))
        finally:
            _end(child)


def _on_cluster(batch: Batch, missing: deque[Run]) -> Generator[Row | None, None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs the extra 'cluster': pip install \".[cluster]\"") from None
    try:
        client = distributed.Client(batch.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"the scheduler cannot be reached ({error})", 0, batch.scheduler) from None
    active: dict[Any, Run] = {}
    with client:
        while missing or active:
            # Files travel with their tasks, so only a few are held at a time.
            while missing and len(active) < (
                batch.workers or _RUNS_PER_THREAD * max(1, sum(client.nthreads().values()))
            ):
                run = missing.popleft()
                try:
                    active[client.submit(_execute_on_worker, run, run.source(), pure=False)] = run
                except InputError as error:
                    yield run.row(status="error", message=str(error))
            time.sleep(_TICK_SECONDS)
            for future in [future for future in active if future.done()]:
                if future.status == "cancelled":
                    raise InputError("the connection was lost; run the command again to resume", 0, batch.scheduler)
                try:
                    row = future.result(_CONNECT_SECONDS)
                except TimeoutError:  # Its worker died with the result, and Dask is running it again.
                    continue
                except Exception as error:  # Whatever a worker raises costs this one row.
                    row = active[future].row(status="crash", message=f"{type(error).__name__}: {error}")
                del active[future]
                yield row
            yield None

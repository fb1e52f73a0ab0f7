"""What several commands share."""

import signal
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from dqviz.formats.atomic import write_atomically
from dqviz.formats.reading import Input, read_source
from dqviz.formats.source import Source
from dqviz.pipeline.statistics import StageStatistics, statistics_csv, statistics_json

EXIT_CODES = {True: 10, False: 20, None: 0}
EXIT_UNFINISHED = 3  # A limit or a crash came before any result. 1 is for bad input, and 2 for bad usage.


def print_warning(text: str) -> None:
    print(text, file=sys.stderr)


def read_with_warnings(source: Source, warn: Callable[[str], object] = print_warning) -> Input:
    read = read_source(source)
    for warning in read.warning_texts():
        warn(warning)
    return read


def write_statistics(
    path: str, stages: list[StageStatistics], about: Mapping[str, object], chosen: str | None = None
) -> None:
    is_csv = chosen == "csv" if chosen in ("csv", "json") else path.lower().endswith(".csv")
    as_text = statistics_csv if is_csv else statistics_json
    write_atomically(path, as_text(stages, about).encode("utf-8", "replace"))


@contextmanager
def ending_at_once_on_signals() -> Iterator[None]:
    """For work on BDDs in this process, where Python would run a handler only when the library returns."""
    handled = [number for number in (signal.SIGINT, signal.SIGTERM) if callable(signal.getsignal(number))]
    previous = {number: signal.signal(number, signal.SIG_DFL) for number in handled}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)

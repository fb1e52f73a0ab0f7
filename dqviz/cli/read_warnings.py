"""The warnings about a file that a child reads. Not in `common`, since `info` and `check` start without events."""

from dqviz.cli.common import print_warning
from dqviz.pipeline.events import Read


def print_warnings_of(event: object) -> None:
    if isinstance(event, Read):
        for warning in event.warnings:
            print_warning(warning)

"""Brings a document to the state that --stage and --step name, or that a workspace has stored."""

import gc
from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from dqviz.callbacks import ignore
from dqviz.cli.arguments import options_from, whole_number
from dqviz.cli.common import ending_at_once_on_signals, print_warning, read_with_warnings
from dqviz.debugger.storage.workspace import Workspace, read_workspace
from dqviz.formats.errors import UsageError
from dqviz.formats.reading import Input
from dqviz.formats.source import Source
from dqviz.formats.workspaces import is_workspace
from dqviz.formula.outermost import frozen
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES, TRACED_STAGES, Document


def add_state(parser: ArgumentParser, default: str) -> None:
    stages = (*EARLY_STAGES, *TRACED_STAGES)
    parser.add_argument(
        "--stage", type=str.lower, choices=stages, help=f"the state after this stage (default: {default})"
    )
    parser.add_argument("--step", type=whole_number, metavar="N", help="the state after N steps of the trace")
    parser.set_defaults(default_stage=default)


def load_source(arguments: Namespace) -> Source:
    """Bad usage is told before a bad file."""
    options_from(arguments)
    if getattr(arguments, "step", None) is not None and arguments.stage in (*EARLY_STAGES, "macrogates"):
        raise UsageError(f"the stage {arguments.stage} has no steps; leave out --stage or --step")
    return Source.load(arguments.file, arguments.spec)


def open_document(
    arguments: Namespace,
    source: Source,
    warn: Callable[[str], object] = print_warning,
    after_reading: Callable[[Input], object] = ignore,
) -> tuple[Document, Workspace | None]:
    gc.disable()  # The stages make millions of objects and no cycles.
    try:
        workspace = read_workspace(source) if is_workspace(source) else None
        if workspace and workspace.trace and source.specification:
            raise UsageError("--spec cannot replace the specification of the steps that a workspace has stored")
        options = options_from(arguments, workspace.options if workspace else Options())
        read = read_with_warnings(source, warn)
        if getattr(arguments, "keep_outermost", False):
            if workspace and workspace.trace:
                raise UsageError("--keep-outermost cannot go on from the steps that a workspace has stored")
            read.formula = frozen(read.formula)
        after_reading(read)
        document = Document(read, options)
    finally:
        gc.freeze()
        gc.enable()
    if workspace and workspace.trace:
        document.adopt(workspace.trace)
    return document, workspace


def go_to_state(
    arguments: Namespace,
    document: Document,
    workspace: Workspace | None,
    warn: Callable[[str], object] = print_warning,
    after_step: Callable[[], object] = ignore,
) -> str:
    """The stage to show. A workspace's position fills in for --stage and --step."""
    if workspace and arguments.stage is None and arguments.step is None:
        if workspace.stage in EARLY_STAGES:
            arguments.stage = workspace.stage
        elif document.trace.position:
            arguments.step = document.trace.position
        else:
            arguments.stage = "macrogates"
    stage: str = arguments.stage or (arguments.default_stage if arguments.step is None else "eliminate")
    with ending_at_once_on_signals():
        document.go_to(stage, arguments.step, after_step)
    if arguments.step is not None and document.trace.position < arguments.step:
        warn(f"{document.input.name}: warning: there are only {document.trace.position} steps")
    return stage

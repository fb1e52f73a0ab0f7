"""Brings a document to the state that --stage and --step name, or that a workspace has stored."""

import gc
import sys
from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import options_from, whole_number
from dqviz.cli.common import ending_at_once_on_signals, read_with_warnings
from dqviz.debugger.storage.workspace import Workspace, read_workspace
from dqviz.formats.errors import UsageError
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


def open_document(arguments: Namespace) -> tuple[Document, Workspace | None]:
    options_from(arguments)  # Bad usage is told before a bad file.
    source = Source.load(arguments.file)
    gc.disable()  # The stages make millions of objects and no cycles.
    try:
        workspace = read_workspace(source) if is_workspace(source) else None
        options = options_from(arguments, workspace.options if workspace else Options())
        read = read_with_warnings(source)
        if getattr(arguments, "keep_outermost", False):
            if workspace and workspace.trace:
                raise UsageError("--keep-outermost cannot go on from the steps that a workspace has stored")
            read.formula = frozen(read.formula)
        document = Document(read, options)
    finally:
        gc.freeze()
        gc.enable()
    if workspace and workspace.trace:
        document.adopt(workspace.trace)
    return document, workspace


def open_at_state(arguments: Namespace) -> tuple[Document, str]:
    """The document and the stage to show of it. A workspace's position fills in for --stage and --step."""
    if arguments.step is not None and arguments.stage in (*EARLY_STAGES, "macrogates"):
        raise UsageError(f"the stage {arguments.stage} has no steps; leave out --stage or --step")
    document, workspace = open_document(arguments)
    if workspace and arguments.stage is None and arguments.step is None:
        if workspace.stage in EARLY_STAGES or not document.trace.position:
            arguments.stage = workspace.stage if workspace.stage in EARLY_STAGES else "macrogates"
        else:
            arguments.step = document.trace.position
    stage = arguments.stage or (arguments.default_stage if arguments.step is None else "eliminate")
    with ending_at_once_on_signals():
        document.go_to(stage, arguments.step)
    if arguments.step is not None and document.trace.position < arguments.step:
        print(f"{document.input.name}: warning: there are only {document.trace.position} steps", file=sys.stderr)
    return document, stage

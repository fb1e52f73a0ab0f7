"""Brings a document to the state that --stage and --step name."""

import gc
import sys
from argparse import Namespace

from dqviz.cli.arguments import UsageError, options_from
from dqviz.cli.common import read_with_warnings
from dqviz.pipeline.document import EARLY_STAGES, Document


def open_document(arguments: Namespace) -> Document:
    options = options_from(arguments)
    gc.disable()  # The stages make millions of objects and no cycles.
    try:
        return Document(read_with_warnings(arguments.file), options)
    finally:
        gc.freeze()
        gc.enable()


def open_at_state(arguments: Namespace) -> tuple[Document, str]:
    """The document and the stage to show of it."""
    if arguments.step is not None and arguments.stage in (*EARLY_STAGES, "macrogates"):
        raise UsageError(f"the stage {arguments.stage} has no steps; leave out --stage or --step")
    stage = arguments.stage or (arguments.default_stage if arguments.step is None else "eliminate")
    document = open_document(arguments)
    document.go_to(stage, arguments.step)
    if arguments.step is not None and document.trace.position < arguments.step:
        print(f"{document.input.name}: warning: there are only {document.trace.position} steps", file=sys.stderr)
    return document, stage

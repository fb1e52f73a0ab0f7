"""dqviz simplify"""

import sys
from argparse import Namespace

from dqviz.cli.arguments import UsageError
from dqviz.cli.common import write_statistics
from dqviz.cli.state import open_at_state
from dqviz.export import formula_format, formula_text, write_formula
from dqviz.formats.errors import ExportError
from dqviz.pipeline.document import EARLY_STAGES
from dqviz.pipeline.simplify import simplest_stage, size_at

_GROWTH_FOR_FEWER_VARIABLES = "10"


def run(arguments: Namespace) -> int:
    try:
        extension = formula_format(arguments.output)
    except ExportError as error:
        raise UsageError(str(error)) from None
    if arguments.fewer_variables:
        arguments.set.insert(0, ("elimination_growth", _GROWTH_FOR_FEWER_VARIABLES))
    document, stage = open_at_state(arguments)
    if arguments.stage is None and arguments.step is None and not arguments.fewer_variables:
        stage = simplest_stage(document, extension)
    formula, unsound = document.formula_at(stage), stage not in EARLY_STAGES and document.trace.unsound
    if arguments.output == "-":
        print(formula_text(formula, extension, unsound), end="")
    else:
        write_formula(formula, arguments.output, unsound)
    if arguments.stats:
        write_statistics(arguments.stats, document.current_statistics(), {"file": document.input.name})
    before, after = (size_at(document, each, extension) for each in ("input", stage))
    state = f"stage {stage}" if arguments.step is None else f"step {document.trace.position}"
    print(
        f"{document.input.name}: {before.universals} -> {after.universals} universals, "
        f"{before.literals} -> {after.literals} literals, after {state}",
        file=sys.stderr,
    )
    return 0

"""dqviz simplify"""

import sys
from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import add_formula, add_options
from dqviz.cli.common import write_statistics
from dqviz.cli.paths import add_output
from dqviz.cli.state import add_state, open_at_state
from dqviz.export import LINEAR_FORMATS, as_written_circuit, formula_format, write_formula
from dqviz.formats.errors import ExportError, UsageError
from dqviz.formula.convert import names_in
from dqviz.formula.outermost import independent_existentials, with_block
from dqviz.formula.prenex import Cnf
from dqviz.pipeline.simplify import simplest_stage, size_at

_GROWTH_FOR_FEWER_VARIABLES = "10"


def add_arguments(parser: ArgumentParser) -> None:
    add_formula(parser)
    add_options(parser)
    formats = "the extension picks the format; - is DQDIMACS on standard output"
    add_output(parser, "-o", "--output", may_replace="file", required=True, metavar="OUT", help=formats)
    add_state(parser, "eliminate")
    parser.add_argument("--format", type=str.lower, metavar="EXTENSION", help="in the place of OUT's extension")
    parser.add_argument(
        "--keep-outermost", action="store_true", help="keep the first existential block and its winning assignments"
    )
    parser.add_argument("--fewer-variables", action="store_true", help="even if the formula grows for it")
    add_output(parser, "--stats", metavar="OUT.json", help="write each stage's statistics (.json or .csv)")


def run(arguments: Namespace) -> int:
    try:
        extension = formula_format(arguments.output, arguments.format)
    except ExportError as error:
        raise UsageError(str(error)) from None
    if arguments.fewer_variables:
        arguments.set.insert(0, ("elimination_growth", _GROWTH_FOR_FEWER_VARIABLES))
    if extension in LINEAR_FORMATS:
        arguments.set.insert(0, ("keep_qbf", "on"))
    document, stage = open_at_state(arguments)
    if arguments.stage is None and arguments.step is None and not arguments.fewer_variables:
        stage = simplest_stage(document, extension)
    formula, read = document.formula_at(stage), document.input
    if arguments.keep_outermost:
        names = names_in(read.formula)
        prenex = (
            formula if isinstance(formula, Cnf) else as_written_circuit(formula, linear=extension in LINEAR_FORMATS)
        )
        formula = with_block(prenex, [names[y] for y in independent_existentials(read.formula)])
    write_formula(
        formula, arguments.output, unsound=document.is_unsound_at(stage), taken=read.largest_number, chosen=extension
    )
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

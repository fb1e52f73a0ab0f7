"""dqviz simplify"""

from argparse import Namespace

from dqviz.cli.arguments import UsageError
from dqviz.cli.common import write_statistics
from dqviz.cli.state import open_at_state
from dqviz.export import formula_format, formula_text, write_formula
from dqviz.formats.errors import ExportError


def run(arguments: Namespace) -> int:
    try:
        extension = formula_format(arguments.output)
    except ExportError as error:
        raise UsageError(str(error)) from None
    document, stage = open_at_state(arguments)
    if arguments.output == "-":
        print(formula_text(document.formula_at(stage), extension), end="")
    else:
        write_formula(document.formula_at(stage), arguments.output)
    if arguments.stats:
        write_statistics(arguments.stats, document.current_statistics(), {"file": document.input.name})
    return 0

"""dqviz render --view problem"""

from argparse import Namespace

from dqviz.cli.arguments import options_from
from dqviz.cli.common import read_with_warnings
from dqviz.cli.state import load_source
from dqviz.debugger.storage.workspace import read_workspace
from dqviz.drawing.output.files import Page
from dqviz.drawing.problem.marks import Marks
from dqviz.drawing.problem.outline import Outline
from dqviz.drawing.problem.picture import draw_design
from dqviz.drawing.timing import TimingView, draw_timing
from dqviz.formats.errors import ExportError, UsageError
from dqviz.formats.workspaces import is_workspace
from dqviz.play.match import Match, NoPlayError
from dqviz.problems.design import Design
from dqviz.recovery.recover import recover
from dqviz.recovery.renaming import rename
from dqviz.recovery.wording import sentence


def problem_page(arguments: Namespace) -> Page:
    if (arguments.stage, arguments.step, arguments.last_step) != (None, None, None):
        raise UsageError("the problem is the same at every stage; leave out --stage, --step and --last-step")
    source = load_source(arguments)
    read = read_with_warnings(source)
    recovery = recover(read)
    if is_workspace(source):
        renamed = read_workspace(source).renamed
        recovery = rename(recovery, renamed.variables, renamed.boxes)
    if recovery.problem is None:
        raise ExportError(f"{read.name}: {sentence(recovery)} Use --view gates or --view scopes.")
    if isinstance(recovery.problem, Design):
        return draw_design(Outline(recovery.problem), Marks(), whole=arguments.whole)
    try:
        match = Match(recovery.problem, options_from(arguments))
        match.play_out()
    except NoPlayError as error:
        raise ExportError(f"{read.name}: {error}") from None
    return Page(draw_timing(match.position(), TimingView(whole=arguments.whole, whole_flag="--whole")))

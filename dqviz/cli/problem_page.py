"""dqviz render --view problem"""

from argparse import Namespace
from collections.abc import Mapping

from dqviz.cli.arguments import options_from
from dqviz.cli.common import read_with_warnings
from dqviz.cli.state import load_source
from dqviz.debugger.storage.workspace import read_workspace
from dqviz.drawing.output.files import Page
from dqviz.drawing.problem.marks import Marks, ToggleWhole
from dqviz.drawing.problem.outline import Outline
from dqviz.drawing.problem.picture import draw_design
from dqviz.drawing.timing import TimingView, draw_timing
from dqviz.explanations.findings import Findings
from dqviz.explanations.report import Paragraph, lines_of
from dqviz.explanations.search import explain
from dqviz.explanations.wording import report
from dqviz.formats.errors import ExportError, UsageError
from dqviz.formats.workspaces import is_workspace
from dqviz.play.match import Match, NoPlayError
from dqviz.play.wording import cause_lines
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
    box_names: Mapping[str, str] = {}
    if is_workspace(source):
        renamed = read_workspace(source).renamed
        recovery, box_names = rename(recovery, renamed.variables, renamed.boxes), renamed.boxes
    if recovery.problem is None:
        raise ExportError(f"{read.name}: {sentence(recovery)} Use --view gates or --view scopes.")
    options = options_from(arguments)
    if isinstance(recovery.problem, Design):
        findings = explain(source, options, details=False) if arguments.explain else None
        marks, headline = (_marks(findings, box_names), _headline(findings)) if findings else (Marks(), [])
        page = draw_design(Outline(recovery.problem), marks, headline, whole=arguments.whole)
        if not arguments.whole and any(spot.link == ToggleWhole() for spot in page.picture.spots):
            return page._replace(
                picture=page.picture.captioned("--whole lists the names that “…” stands for.", "muted")
            )
        return page
    try:
        game = recovery.problem
        match = Match(game, options, arguments.timeout) if arguments.timeout else Match(game, options)
        match.play_out()
    except NoPlayError as error:
        raise ExportError(f"{read.name}: {error}") from None
    position = match.position()
    picture = draw_timing(position, TimingView(whole=arguments.whole, whole_flag="--whole"))
    causes = cause_lines(position.play) if arguments.explain and position.play.failed else []
    return Page(picture.captioned(" ".join(map(str.strip, causes))) if causes else picture)


def _marks(findings: Findings, box_names: Mapping[str, str]) -> Marks:
    """An explanation knows the boxes by their first names, and `box_names` has those that the user gave."""
    needs, hopeless = (findings.needs.pairs, findings.needs.hopeless) if findings.needs else (None, None)
    blames = [blame for blame in (findings.blame, hopeless) if blame]
    return Marks(
        blamed_boxes=frozenset(box_names.get(box.name, box.name) for blame in blames for box in blame.boxes),
        blamed_outputs=frozenset(output.name for blame in blames for output in blame.outputs),
        needs=tuple((box_names.get(box.name, box.name), signal.name) for box, signal in needs or ()),
    )


def _headline(findings: Findings) -> list[str]:
    """The verdict, and what would mend the design."""
    verdict, *others = report(findings, searching=False).answer
    mends = [block for block in others if isinstance(block, Paragraph) and block.topic == "mend" and not block.is_note]
    return [" ".join(lines_of([block])) for block in (verdict, *mends)]

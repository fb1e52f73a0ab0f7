from dqviz.debugger.session.session import Session
from dqviz.debugger.storage.workspace import Workspace
from dqviz.formats.source import Source
from dqviz.formula.names import label_of
from dqviz.options import Options

CNF = b"p cnf 4 4\na 1 2 0\nd 3 1 0\nd 4 2 0\n1 2 3 4 0\n-1 -2 -3 4 0\n1 -2 3 -4 0\n-1 2 -3 -4 0\n"


def test_a_new_name_reaches_an_early_stage_that_was_shown_before():
    session = Session(Workspace(Source("a.dqdimacs", CNF), Options(preprocess=False)), lambda _: None)
    session.show_stage("input")
    assert "clock" not in map(label_of, session.graph.names)
    session.show_stage("macrogates")
    session.rename(session.problem.renamable("1")[0], "clock")
    session.show_stage("input")
    assert "clock" in map(label_of, session.graph.names)

"""The values that the graph shows agree with the evidence that they come from."""

from generators import formulas
from hypothesis import given, settings
from hypothesis import strategies as st

from dqviz.callbacks import ignore
from dqviz.debugger.session.assignment import Skolem
from dqviz.debugger.session.session import Session
from dqviz.debugger.storage.workspace import Workspace
from dqviz.explanations.functions import minimized_functions
from dqviz.explanations.parts import Parts
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.options import Options
from dqviz.pipeline.solve import solve


@settings(max_examples=max(40, settings().max_examples // 10))
@given(formulas, st.randoms(use_true_random=True))
def test_existentials_that_follow_their_functions_make_the_root_true(case, random):
    session = Session(Workspace(case.source, Options()), ignore)
    formula = session.document.input.formula
    if not case.truth or (isinstance(formula, QuantifierGraph) and not formula.is_prenex()):
        return
    certificate = solve(case.source, Options(), certificate=True).certificate
    skolem = Skolem(certificate, minimized_functions(Parts(formula), certificate))
    session.show_values(skolem)
    graph = session.graph
    for _ in range(8):
        session.marks.assign("", {name: random.random() < 0.5 for name in graph.names}, skolem)
        values, path = session.marks.values_in(graph)
        assert values.of_edge(ROOT) is True and all(map(values.of_edge, path))

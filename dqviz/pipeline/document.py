"""One opened formula with all its stages and its trace: what the debugger and `simplify` work on."""

from collections.abc import Callable, Iterator

from dqviz.callbacks import ignore
from dqviz.export import write_formula
from dqviz.formats.reading import Input, read_source
from dqviz.formats.source import Source
from dqviz.formula.bits import mask_of, members
from dqviz.formula.convert import Formula, and_inverter_graph, names_in
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf, Prenex, as_circuit
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.unfolding import as_linear_qbf
from dqviz.localization.nnf import nnf_graph
from dqviz.localization.steps import Step
from dqviz.localization.trace import Trace
from dqviz.options import Options
from dqviz.pipeline.stages import extract_circuit, macrogate_graph, statistics_of_steps
from dqviz.pipeline.statistics import StageStatistics, Stopwatch
from dqviz.preprocess.fates import Fate, Fates

EARLY_STAGES = ("input", "preprocess", "gates", "nnf")
TRACED_STAGES = ("macrogates", "localize", "eliminate")


def _as_prenex_qbf(graph: QuantifierGraph) -> Prenex | None:
    """With the same variables frozen. None if `graph` is no QBF."""
    qbf = as_linear_qbf(graph)
    if qbf:
        frozen_names = {graph.names[y] for y in members(graph.frozen)}
        qbf.prefix.frozen = mask_of(y for y in qbf.prefix.dependencies if qbf.prefix.names[y] in frozen_names)
    return qbf


class Document:
    def __init__(
        self,
        subject: Source | Input,
        options: Options,
        announce: Callable[[str], object] = ignore,
        *,
        after_reading: Callable[[Input], object] = ignore,
    ) -> None:
        """`announce` gets the name of each stage that has ended."""
        self.options = options
        self.statistics: dict[str, StageStatistics] = {}
        self._drawn: tuple[str, QuantifierGraph] | None = None

        def record(statistics: StageStatistics) -> None:
            self.statistics[statistics.stage] = statistics
            announce(statistics.stage)

        stopwatch = Stopwatch()
        self.input = read_source(subject) if isinstance(subject, Source) else subject
        formula = self.input.formula
        record(stopwatch.lap("input", formula))
        after_reading(self.input)
        self._simplified, self._fates = formula, Fates()
        self.reconstruction = Reconstruction()  # From the stage "gates" back to the input.
        if isinstance(formula, Cnf):
            preprocessed = extract_circuit(formula, options, record)
            self._simplified, formula, self._fates = preprocessed.simplified, preprocessed.circuit, preprocessed.fates
            self.reconstruction = preprocessed.reconstruction
        elif options.keep_qbf and isinstance(formula, QuantifierGraph) and not formula.is_prenex():
            formula = _as_prenex_qbf(formula) or formula
        self._circuit: Prenex | QuantifierGraph = formula
        self.trace = Trace(macrogate_graph(formula, record))

    def run(self, stage: str) -> Iterator[Step]:
        """Record the steps that are still missing up to the end of `stage`."""
        trace = self.trace
        for name in TRACED_STAGES[1 : TRACED_STAGES.index(stage) + 1]:
            if name not in trace.finished:
                stopwatch = Stopwatch()
                yield from trace.run(name, self.options)
                self.measure(name, stopwatch)

    def measure(self, stage: str, stopwatch: Stopwatch) -> None:
        """Take the statistics of `stage`, at whose end the trace stands."""
        trace, edges = self.trace, self.statistics["macrogates"].sizes["edges"]
        steps = (step for step in trace.steps[: trace.position] if step.stage == stage)
        self.statistics[stage] = statistics_of_steps(stage, trace.graph, steps, edges, stopwatch)

    def adopt(self, trace: Trace) -> None:
        """Go on with a stored trace."""
        self.trace = trace
        labelled = {name: name for name in names_in(self.input.formula)}
        trace.graph.names = [labelled.get(name, name) for name in trace.graph.names]  # A workspace stores no labels.
        for stage, end in trace.finished.items():
            with trace.visiting(end):
                self.measure(stage, Stopwatch())

    def go_to(self, stage: str, step: int | None = None, after_step: Callable[[], object] = ignore) -> None:
        """Stand at the end of `stage`, or after `step` steps if there are that many."""
        if stage in EARLY_STAGES:
            return
        if step is None or step > len(self.trace.steps):
            for _ in self.run(stage):
                if self.trace.position == step:
                    return
                after_step()
        self.trace.seek(self.trace.finished.get(stage, 0) if step is None else step)

    def fates_of(self, name: str) -> list[Fate]:
        """What preprocessing and gate extraction did to the variable that the file calls `name`."""
        cnf, circuit = self.input.formula, self._circuit
        if not (isinstance(cnf, Cnf) and isinstance(circuit, Prenex) and name in cnf.prefix.names):
            return []
        variable = cnf.prefix.names.index(name)
        return self._fates.of(variable, cnf.prefix.names, survived=variable in circuit.prefix.variables())

    def current_statistics(self) -> list[StageStatistics]:
        outdated = {"localize", "eliminate"} - self.trace.finished.keys()
        return [statistics for stage, statistics in self.statistics.items() if stage not in outdated]

    def formula_at(self, stage: str) -> Formula:
        """For a traced stage, the graph as the trace stands."""
        if stage not in EARLY_STAGES:
            return self.trace.graph
        return {"input": self.input.formula, "preprocess": self._simplified}.get(stage, self._circuit)

    def export(self, stage: str, path: str) -> None:
        write_formula(self.formula_at(stage), path, unsound=self.is_unsound_at(stage), taken=self.input.largest_number)

    def is_unsound_at(self, stage: str) -> bool:
        return stage not in EARLY_STAGES and self.trace.unsound

    def name_lists(self) -> list[list[str]]:
        """Those of every stage, and of the early graph that is kept, for a change of labels."""
        lists = [self.trace.graph.names, *(names_in(self.formula_at(stage)) for stage in EARLY_STAGES)]
        return [*lists, self._drawn[1].names] if self._drawn else lists

    def graph_at(self, stage: str) -> QuantifierGraph:
        formula = self.formula_at(stage)
        if isinstance(formula, QuantifierGraph):
            return formula
        if self._drawn is None or self._drawn[0] != stage:
            self._drawn = None  # One large graph at a time.
            prenex = as_circuit(formula) if isinstance(formula, Cnf) else formula
            as_written = stage == "gates" and isinstance(self.input.formula, Cnf)
            self._drawn = stage, and_inverter_graph(prenex) if as_written else nnf_graph(prenex)
        return self._drawn[1]

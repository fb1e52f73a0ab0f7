"""A whole session: stepping, with the commands that select things and change the view."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from dqviz.debugger.session import search
from dqviz.debugger.session.assignment import Skolem
from dqviz.debugger.session.frame import Blamed, Bookmark, Renamable, Selection, spot_keys
from dqviz.debugger.session.stepper import Stepper
from dqviz.drawing import links
from dqviz.drawing.gates.view import View, whole_view
from dqviz.drawing.problem.marks import ToggleWhole
from dqviz.explanations.findings import Core
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.notation import in_binding_order, pretty
from dqviz.formula.types import EdgeId, GateId, Variable
from dqviz.pipeline.statistics import STAGES

Direction = Literal["up", "down", "left", "right", "quantifier"]

_MOST_PINNED = 8  # Conjuncts of a core that are forced into the view. A guess: more would crowd it.


class _Selected(NamedTuple):
    """The gate or the variable is 0 if the selection has none."""

    edge: EdgeId
    gate: GateId
    variable: Variable


class Session(Stepper):
    def select(self, selection: Selection) -> None:
        graph, (edge, variable) = self.graph, selection
        if edge is not None and edge not in graph.edges:
            return
        self.selection, self.stepping = selection, False
        if edge is None and variable:
            if binding := graph.binding_edges.get(variable):
                edge = min(binding)
                self.selection = Selection(edge, variable)
            else:
                edge = search.first_occurrence(graph, variable)
        if edge is not None:
            self.navigation.reveal(graph, edge, spot_keys(graph, Selection(edge, self.selection.variable))[0])
            self.focus = edge

    def rename(self, part: Renamable, new: str) -> None:
        """An empty name takes the renaming back."""
        new = " ".join("".join(filter(str.isprintable, new)).split())
        self.problem.seek()
        if self.problem.is_taken(part, new) and new:
            self.notice = f"The name “{new}” is taken."
            return
        names = {key: label for key, label in getattr(self.problem.renamed, part.kind).items() if key != part.key}
        if new:
            names[part.key] = new
        self.take_names(replace(self.problem.renamed, **{part.kind: names}))

    def seek_problem(self) -> None:
        self.problem.seek()

    def show_blame(self, blamed: Blamed) -> None:
        self.problem.blamed = blamed

    def show_localized(self, quantifier: links.ToQuantifier) -> None:
        """At the end of Localize. After manual steps it may stand elsewhere, and then its variable is selected."""
        self.show_stage("localize")
        is_there = (quantifier.edge, quantifier.variable) in self.graph.binders
        self.follow(quantifier if is_there else links.ToVariable(quantifier.variable))

    def resume(self, bookmark: Bookmark) -> None:
        """Go as near as can be to where the user was in an earlier version of the file."""
        self.navigation.prefers_scopes, self.comparing = bookmark.prefers_scopes, bookmark.comparing
        self.step_filter, self.variable_filter = bookmark.step_filter, bookmark.variable_filter
        self.breakpoints = frozenset(name for name in bookmark.breakpoints if name.startswith("rule "))
        self.take_names(bookmark.renamed)
        self.show_stage(bookmark.stage)
        if bookmark.stepping:
            self.seek(bookmark.position)
        else:
            graph, view = self.graph, bookmark.view
            if (
                view.top in graph.edges
                and not view.variable
                and (graph.can_summarize() or not (view.scopes or view.groups))
            ):
                self.navigation.go(replace(view, pinned=frozenset(view.pinned & graph.edges.keys())), remember=False)
            found = search.find_by_name(graph, bookmark.selected_name) if bookmark.selected_name else None
            if found:
                self.select(found)
        self.navigation.moved, self.crossed = False, None

    def move_selection(self, direction: Direction) -> None:
        """Walk the graph by keyboard, or to the next quantifier of the edge."""
        graph, (edge, variable) = self.graph, self.selection
        if edge not in graph.edges or edge is None:
            edge = self.navigation.view.top
            if direction != "quantifier":
                self.select(Selection(edge))
                return
        source, gate, _, _, bound = graph.edges[edge]
        if direction == "quantifier":
            cycle = [0, *in_binding_order(graph, bound)]
            here = cycle.index(variable) if variable in cycle else 0
            self.select(Selection(edge, cycle[(here + 1) % len(cycle)]))
        elif direction == "down" and gate and graph.gates[gate].children:
            self.select(Selection(graph.gates[gate].children[0]))
        elif direction == "up" and source:
            parents = graph.parents(source)
            self.select(Selection(min(self.navigation.shown_edges(graph).intersection(parents), default=parents[0])))
        elif direction in ("left", "right") and source:
            siblings = graph.gates[source].children
            index = siblings.index(edge) + (1 if direction == "right" else -1)
            self.select(Selection(siblings[index % len(siblings)]))

    def find(self, text: str) -> None:
        def look(graph: QuantifierGraph) -> Selection | None:
            box_output = self.problem.variable_of(text.strip())
            return search.find_by_name(graph, text.strip()) or (
                search.find_by_name(graph, box_output) if box_output else None
            )

        self._search(look, f"No variable, box or gate is called “{text}”.")

    def _search(self, look: Callable[[QuantifierGraph], Selection | None], failure: str) -> None:
        """What this stage has lost, an earlier one may still have."""
        for stage in dict.fromkeys((self.stage, "gates", "input")):
            self.checkpoint("Searching")
            if found := look(self.document.graph_at(stage)):
                if stage != self.stage:
                    self._enter(stage)
                    self.notice = f"Found in the stage {STAGES[stage]}."
                self.select(found)
                return
        self.notice = failure

    def follow(self, link: links.Link) -> None:
        """Links come from pictures and panels, which may show an older state: unknown things are ignored."""
        graph, navigation = self.graph, self.navigation
        match link:
            case links.ToStep(number):
                self.seek(number)
            case links.ToEdge(edge):
                self.select(Selection(edge))
            case links.ToQuantifier(edge, variable):
                self.select(Selection(edge, variable if (edge, variable) in graph.binders else 0))
            case links.FocusOnOccurrences(variable) if self._has(variable) and graph.can_summarize():
                navigation.go(View(variable=variable))
                self.selection = Selection(None, variable)
            case links.ToVariable(variable) | links.FocusOnOccurrences(variable) if self._has(variable):
                self.select(Selection(None, variable))
            case links.ListStepsOf(variable) if self._has(variable):
                self.step_filter = graph.names[variable]
            case links.ToGateOfLine(line):
                self._search(lambda graph: search.find_by_line(graph, line), f"Line {line:,} defines no gate.")
            case links.ToLocalizedGate(gate):
                self._select_localized(gate)
            case links.FocusOnCone(edge) if edge in graph.edges:
                navigation.go(View(top=edge))
                self.select(Selection(edge))
            case links.FocusOnScopes(edge) if edge in graph.edges:
                navigation.go(View(top=edge, scopes=True, unfolded=True))
            case links.ShowAbove():
                navigation.show_above(graph)
            case links.ToggleGate(gate) if gate in graph.gates:
                navigation.toggle(graph, gate)
                self._keep_in_sight(gate)
            case links.TurnPage(gate, by) if gate in graph.gates:
                navigation.turn_page(gate, by)
                self._keep_in_sight(gate)
            case links.UnfoldPattern(first, second) if {first, second} <= graph.edges.keys():
                navigation.expand({graph.edges[first].gate, graph.edges[second].gate})
            case links.OpenGroup(child) if child in graph.edges and child != ROOT:
                navigation.open_group(graph, child)
                self._keep_in_sight(graph.edges[child].source)
            case links.ShowGroups(gate) if gate in graph.gates:
                navigation.show_groups(gate)
                self._keep_in_sight(gate)
            case links.ToName(name):
                self.find(name)
            case ToggleWhole():
                self.problem.whole = not self.problem.whole
            case links.ToggleRun(number):
                self.unfolded_runs ^= {number}
            case links.ListStuck(reason):
                self.stuck_order = self.stuck_order._replace(reason=reason)
            case links.ToggleBreakpoint(name):
                self.toggle_breakpoint(name)

    def _has(self, variable: Variable) -> bool:
        return 0 < variable <= self.graph.counters["variable"]

    def _keep_in_sight(self, gate: GateId) -> None:
        self.focus = min(self.navigation.shown_edges(self.graph).intersection(self.graph.incoming[gate]), default=None)

    def _select_localized(self, gate: GateId) -> None:
        self._enter("")
        if gate not in self.graph.gates:
            self.document.trace.seek(self.document.trace.localized_position)
        if gate in self.graph.gates:
            self.select(Selection(min(self.graph.incoming[gate])))

    def _selected(self) -> _Selected | None:
        edge, variable = self.selection
        record = None if edge is None else self.graph.edges.get(edge)
        if record is None and not variable:
            self.notice = "Select a gate or a variable first."
            return None
        if record is None:
            return _Selected(edge or ROOT, 0, variable)
        return _Selected(edge or ROOT, record.gate, variable or record.variable)

    def toggle_selection(self) -> None:
        if selected := self._selected():
            self.follow(links.ToggleGate(selected.gate))

    def page_selection(self, by: int) -> None:
        if selected := self._selected():
            self.follow(links.TurnPage(selected.gate, by))

    def focus_on_selection(self) -> None:
        if selected := self._selected():
            edge, _, variable = selected
            self.follow(links.FocusOnOccurrences(variable) if variable else links.FocusOnCone(edge))

    def break_on_selection(self) -> None:
        if selected := self._selected():
            _, gate, variable = selected
            self.toggle_breakpoint(f"variable {variable}" if variable else f"gate {gate}")

    def show_conflict_row(self, title: str, values: Mapping[str, bool], tied: tuple[str, ...]) -> None:
        """In the circuit if the row is false there too. Preprocessing may have changed that, and then in the input."""
        self.marks.assign(title, values, None, tied)
        for stage in (self.early_stage or "macrogates", "input"):
            self.show_stage(stage)
            if self.graph.constant(ROOT) is None:
                gate_values, _ = self.marks.values_in(self.graph)
                if gate_values.of_edge(ROOT) is False:
                    break
        self._show_path()

    def show_values(self, skolem: Skolem | None) -> None:
        """Functions are about the input, and need not fit what preprocessing has made of it."""
        self.marks.assign("With all universals false" if skolem else "With all variables false", {}, skolem, ())
        if skolem and "preprocess" in self.document.statistics and self.document.options.preprocess:
            self.show_stage("input")
        elif skolem and not self.early_stage:
            self.show_stage("macrogates")
        self._show_path()

    def flip_selection(self, skolem: Skolem | None) -> None:
        selected = self._selected()
        variable = selected.variable if selected else 0
        if not variable:
            self.notice = "Select a variable first."
            return
        name, given = self.graph.names[variable], self.marks.assignment or {}
        if (skolem and not self.graph.is_universal(variable)) or self.marks.completer.is_gate(name):
            self.notice = f"{pretty(name)} follows its function. Flip a variable that it depends on."
            return
        value = not given.get(name, False)
        self.marks.assign(f"With {pretty(name)} set to {int(value)}", {**given, name: value}, skolem)
        self._show_path()

    def _show_path(self) -> None:
        graph, self.stepping = self.graph, False
        _, edges = self.marks.values_in(graph)
        path, self.focus = frozenset(edges), edges[-1]
        if self.navigation.view.scopes:
            self.navigation.go(View(scopes=True, path=path))
        else:
            gates = frozenset(graph.edges[edge].source for edge in path)
            self.navigation.go(View(nodes=0, pinned=path, expanded=gates))

    def show_core(self, core: Core) -> None:
        self.marks.clear()
        self.marks.core = core
        self.show_stage("input")
        pinned = frozenset(self.marks.core_edges(self.graph)[:_MOST_PINNED])
        self.navigation.go(View(scopes=self.navigation.view.scopes, pinned=pinned))

    def clear_marks(self) -> None:
        self.marks.clear()
        self.show_root(whole=False)

    def show_root(self, *, whole: bool) -> None:
        navigation = self.navigation
        navigation.go(whole_view(self.graph, scopes=navigation.view.scopes) if whole else navigation.home(self.graph))
        navigation.moved = True

    def show_scopes(self, *, scopes: bool) -> None:
        """Switch between the two views, and keep the current step or the selection in sight."""
        self.navigation.prefers_scopes = scopes
        self.show_root(whole=False)
        if scopes and not self.navigation.view.scopes:
            self.notice = "This formula is too large for the Scopes view."
        if self.stepping:
            self._show_current_step()
        elif self.selection != Selection():
            self.select(self.selection)

    def travel(self, *, backward: bool) -> None:
        self.navigation.travel(backward=backward)

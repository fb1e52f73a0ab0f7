"""What the labels and boxes of the tree of scopes say."""

from collections.abc import Mapping, Sequence
from functools import partial

from dqviz.drawing import links
from dqviz.drawing.dependency_key import DependencyKey
from dqviz.drawing.gates.cones import gate_count
from dqviz.drawing.gates.diagram import Word
from dqviz.drawing.gates.groups import Group, group_of
from dqviz.drawing.scopes.short_formula import short_formula
from dqviz.drawing.short_names import ShortNames
from dqviz.formula import notation
from dqviz.formula.bits import members
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.names import label_of, natural_order
from dqviz.formula.notation import counted
from dqviz.formula.types import EdgeId, GateId, Variable, VariableSet

# Guesses at what fits a label or a box.
_LONGEST_NUMBER = 14  # Digits.
_MOST_NAMED_UNIVERSALS = 3
_MOST_NAMED_IN_BOX = 4
_MOST_LISTED_SINGLY = 24  # Existentials of one set. Among more, consecutive numbers are taken together.
_MOST_KINDS = 3  # Lines on what a box is made of.

Lines = list[list[Word]]


def _listed(names: list[Word]) -> list[Word]:
    """With commas, if spaces would not tell where a name ends."""
    if not any(" " in word.text.lstrip("∀∃ ") for word in names):
        return names
    return [*(word._replace(text=f"{word.text},") for word in names[:-1]), names[-1]]


class ScopeTexts:
    def __init__(self, graph: QuantifierGraph, key: DependencyKey, singled_out: set[Variable]) -> None:
        """The variables `singled_out` are named in any case."""
        self._graph, self._key, self._singled_out = graph, key, singled_out
        self._name = ShortNames(graph.names).of
        self._copies: dict[EdgeId, Mapping[Variable, int]] = {}
        self._boxes: dict[object, Lines] = {}
        self.most_names = 300  # Of existentials in one label or box.

    def _quantifier(self, edge: EdgeId, variable: Variable, symbol: str) -> Word:
        graph, binder = self._graph, self._graph.binders[edge, variable]
        colour, name = "forall" if graph.is_universal(variable) else "exists", self._name(variable, binder.copy)
        gap = " " if symbol and name[:1].isdigit() else ""  # Or ∃12 would read as 312.
        tooltip = f"{'∀' if colour == 'forall' else '∃'} {graph.names[variable]}"
        return Word(symbol + gap + name, colour, links.ToQuantifier(edge, variable), tooltip, continues=not symbol)

    def quantifiers(self, edges: Sequence[EdgeId]) -> list[Word]:
        """Those on `edges`. Many universals are counted, and existentials are listed by dependency set."""
        graph = self._graph
        binders = [(edge, variable) for edge in edges for variable in members(graph.edges[edge].bound)]
        universals = [(edge, x) for edge, x in binders if graph.is_universal(x)]
        if len(universals) > _MOST_NAMED_UNIVERSALS:
            words = [Word(counted(len(universals), "universal"), "forall")]
            words += [self._quantifier(edge, x, "with ∀") for edge, x in universals if x in self._singled_out][:2]
        else:
            words = _listed([self._quantifier(edge, x, "" if n else "∀") for n, (edge, x) in enumerate(universals)])
        return words + self._existentials([(edge, y) for edge, y in binders if not graph.is_universal(y)])

    def _existentials(self, binders: list[tuple[EdgeId, Variable]]) -> list[Word]:
        """One copy of a variable stands for all."""
        graph, edge_of = self._graph, {y: edge for edge, y in reversed(binders)}
        if len(edge_of) > self.most_names:
            return [Word(counted(len(edge_of), "existential"), "exists")]
        by_set: dict[VariableSet, list[Variable]] = {}
        for y, edge in edge_of.items():
            # Where the sets have no names, all existentials are listed together.
            mask = graph.binders[edge, y].dependencies if self._key.named else 0
            by_set.setdefault(mask, []).append(y)
        words = []
        for mask in sorted(by_set, key=lambda mask: (mask.bit_count(), mask)):
            phrase = []
            for index, run in enumerate(self._runs(by_set[mask])):
                word = self._quantifier(edge_of[run[0]], run[0], "" if index else "∃")
                phrase.append(word._replace(text=f"{word.text}–{self._name(run[-1])}") if len(run) > 1 else word)
            words += _listed(phrase)
            if self._key.named:
                words.append(Word(f"({self._key.name(mask)})", self._key.colour(mask), attached=True))
        return words

    def _runs(self, variables: list[Variable]) -> list[list[Variable]]:
        """In the order of their names. In a long list, consecutive numbers are taken together."""
        names, runs = self._graph.names, list[list[Variable]]()
        shorten = len(variables) > _MOST_LISTED_SINGLY

        def number(variable: Variable) -> int | None:
            name = label_of(names[variable])
            plain = name.isdecimal() and len(name) <= _LONGEST_NUMBER and variable not in self._singled_out
            return int(name) if plain else None

        def follows(variable: Variable, previous: Variable) -> bool:
            before = number(previous)
            return before is not None and number(variable) == before + 1

        for variable in sorted(variables, key=lambda variable: natural_order(label_of(names[variable]))):
            if shorten and runs and follows(variable, runs[-1][-1]):
                runs[-1].append(variable)
            else:
                runs.append([variable])
        return runs

    def box(self, group: Group, *, below_label: bool, detailed: bool) -> Lines:
        """`below_label` says that the quantifiers on its one edge are shown above the box."""
        key = (group.children, below_label, detailed, self.most_names)
        if key not in self._boxes:
            self._boxes[key] = self._box(group, below_label=below_label, detailed=detailed)
        return self._boxes[key]

    def _box(self, group: Group, *, below_label: bool, detailed: bool) -> Lines:
        graph = self._graph
        bound = graph.below(group.children[0]).bound if below_label else group.bound
        formula = None if bound else short_formula(graph, group.children)
        if formula:
            lines = [formula.words(partial(self._occurrence, self._copies_below(group.children[0])))]
            if formula.complete:
                return lines
        else:
            lines = self._heading(group, detailed=detailed)
        variables = counted(group.variables.bit_count(), "variable" if detailed else "var")
        if group.widths:
            size = "–".join(f"{width:,}" for width in dict.fromkeys(group.widths)) + " literals"
        else:
            gates = gate_count(graph, group.children)
            size = counted(gates, "gate") if gates else ""
        lines.append([Word(" · ".join(filter(None, (size, variables))), "muted")])
        if bound:
            return lines + self._bound_inside(group, bound)
        return [*lines, *self._held(group.variables & ~graph.universals, detailed=detailed)]

    def _occurrence(self, copies: Mapping[Variable, int], variable: Variable) -> Word:
        """In a file of numbers, nothing but the colour tells the existentials."""
        colour = "ink" if self._graph.is_universal(variable) else "exists"
        return Word(self._name(variable, copies.get(variable, 0)), colour)

    def _copies_below(self, edge: EdgeId) -> Mapping[Variable, int]:
        """Along the path of `notation.copies_above`, but with each edge looked at once for all boxes."""
        graph, path = self._graph, [edge]
        while path[-1] not in self._copies and graph.edges[path[-1]].source:
            path.append(min(graph.incoming[graph.edges[path[-1]].source]))
        copies = self._copies.get(path[-1], {})
        for each in reversed(path):
            if each not in self._copies:
                self._copies[each] = notation.copies_on(graph, each, copies)
            copies = self._copies[each]
        return copies

    def _heading(self, group: Group, *, detailed: bool) -> Lines:
        """Its title, and what it is made of unless the title says so."""
        graph, edge = self._graph, self._graph.edges[group.children[0]]
        kinds: tuple[str, ...] = ()
        if edge.gate and len(group.children) == 1:
            gate = graph.gates[edge.gate]
            count = len(gate.children)
            if detailed and count > 2 and not group.widths:
                inside = group_of(graph, gate.children)
                count, kinds = inside.count, inside.main_kinds(_MOST_KINDS)
            title = f"{'negated ' if edge.negated else ''}{notation.operator(gate.is_and)} of {count:,}"
        else:
            title = group.title
            if detailed and len(group.kinds) > 1:
                kinds = group.main_kinds(_MOST_KINDS)
        return [[Word(title)], *([Word(kind, "muted")] for kind in kinds)]

    def _bound_inside(self, group: Group, bound: VariableSet) -> Lines:
        graph = self._graph
        count = (bound & graph.universals).bit_count()
        lines = [[Word(f"binds {counted(count, 'universal')}", "forall")]] if count else []
        existentials = members(bound & ~graph.universals)
        if len(existentials) > self.most_names:
            return [*lines, [Word(f"binds {counted(len(existentials), 'existential')}", "exists")]]
        shared = any(len(graph.binding_edges[y]) > 1 for y in existentials)
        children, inside = set(group.children), set[GateId]()
        if shared:
            for child in children:
                inside.update(graph.bottom_up(graph.edges[child].gate, skip=inside))
        binders = [
            (edge, y)
            for y in existentials
            for edge in sorted(graph.binding_edges[y])
            if not shared or edge in children or graph.edges[edge].source in inside
        ]
        return [*lines, [Word("binds", "muted"), *self._existentials(binders)]] if binders else lines

    def _held(self, existentials: VariableSet, *, detailed: bool) -> Lines:
        held = members(existentials)
        if not held:
            return [[Word("no existential", "muted")]] if detailed else []
        if len(held) <= _MOST_NAMED_IN_BOX:
            names = sorted(map(self._name, held), key=natural_order)
            return [[Word("contains", "muted"), *_listed([Word(name, "exists") for name in names])]]
        sets = set(map(self._graph.dependencies, held)) if detailed and self._key.named else ()
        named = [Word(self._key.name(mask), self._key.colour(mask)) for mask in self._key.sets if mask in sets]
        lines = [[Word(counted(len(held), "existential"), "exists")]]
        lines.append([Word("on", "muted"), *named] if named else [])
        return lines

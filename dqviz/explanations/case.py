"""What is to be explained: a file, its formula, and the problem behind it."""

from functools import cached_property

from dqviz.explanations.findings import Kind
from dqviz.explanations.naming import Naming
from dqviz.explanations.parts import Parts
from dqviz.formats.reading import Input, read_source
from dqviz.formats.source import Source
from dqviz.formats.workspaces import formula_source
from dqviz.formula.convert import Formula
from dqviz.problems.design import Design
from dqviz.recovery.recover import recover, recover_formula
from dqviz.recovery.renaming import show_names


class Case:
    def __init__(self, subject: Source | Input | Formula) -> None:
        self.source = formula_source(subject) if isinstance(subject, Source) else None
        read = read_source(subject) if isinstance(subject, Source) else subject
        if isinstance(read, Input):
            self._formula, self.recovery = read.formula, recover(read)
            self.format, self.largest_number, self.is_formula = read.format, read.largest_number, read.problem is None
        else:
            self._formula, self.recovery = read, recover_formula(read)
            self.format, self.largest_number, self.is_formula = "", 0, True

    @cached_property
    def parts(self) -> Parts:
        """Its variables are labelled by their roles."""
        parts = Parts(self._formula)
        show_names(self.recovery, parts.prefix.names)
        return parts

    @cached_property
    def kind(self) -> Kind:
        names, roles = self.recovery.names, self.recovery.roles
        folded = {self.parts.prefix.names[y] for y in self.parts.gates}
        helpers = frozenset(names[y] for y, role in roles.items() if role in ("winning", "gate")) - folded
        has_universals = bool(self.recovery.problem or self.parts.prefix.universals)
        return Kind(self.recovery.kind, self.is_formula, has_universals, helpers)

    def design(self) -> tuple[Design, Naming]:
        design = self.recovery.problem
        assert isinstance(design, Design)
        lines = self.parts.lines_of_gates() if self.is_formula else {}
        return design, Naming(design, self.recovery.gates, lines, is_recovered=self.is_formula)

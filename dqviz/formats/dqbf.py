"""The .dqbf syntax: the paper's full language, non-prenex and non-closed.

Parsing is by operator precedence with explicit stacks, so nesting is unlimited.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from dqviz.formats.defining import graph_of
from dqviz.formats.dqbf_tokens import Token, spelled, tokenize
from dqviz.formats.errors import InputError, Warnings, quoted
from dqviz.formats.infix import Style, write_infix
from dqviz.formats.labels import label_comments
from dqviz.formats.syntax import Bound, Expression, Syntax
from dqviz.formula.graph import QuantifierGraph

_PRECEDENCE = {"(": 0, "∀": 1, "∃": 1, "↔": 2, "→": 3, "∨": 4, "⊕": 5, "∧": 6, "¬": 7}
_BINARY = ("↔", "→", "∨", "⊕", "∧")
_GATE = {"∧": "and", "∨": "or", "⊕": "xor"}
_FORALL_OF_LIMBOOLE = re.compile(r"#([\w$.]+)|#\s+([\w$.]+)\s*(?:$|[#?])")  # But not "# x is the clock".


@dataclass
class _Pending:
    token: Token
    arity: int
    bound: tuple[Bound, ...] = ()


def read_dqbf(text: str, warnings: Warnings) -> QuantifierGraph:
    parser = _Parser(text)
    graph = graph_of(parser.syntax, parser.parse(), warnings, None)
    _warn_of_limboole(parser.comments, graph, warnings)
    return graph


def _warn_of_limboole(comments: list[Token], graph: QuantifierGraph, warnings: Warnings) -> None:
    """Limboole's formulas look like ours, but its "#x" quantifies an x that is free to us."""
    suspects = [
        (comment.line, match[1] or match[2])
        for comment in comments
        if (match := _FORALL_OF_LIMBOOLE.match(comment.text))
    ]
    free = {graph.names[variable] for variable in graph.free_variables()} if suspects else set()
    for line, name in suspects:
        if name in free:
            warnings.add(
                line, f"'#{name}' is a comment here, but ∀{name} in Limboole; for that, write 'forall {name}:'"
            )


class _Parser:
    def __init__(self, text: str) -> None:
        self.syntax = Syntax()
        self.comments: list[Token] = []
        self._tokens = self._without_comments(tokenize(text))
        self._next = Token("start", "", 1, 1, 0)
        self._definitions: dict[str, int] = {}
        self._variable_names: set[str] = set()
        self._take()

    def _without_comments(self, tokens: Iterator[Token]) -> Iterator[Token]:
        for token in tokens:
            if token.kind == "comment":
                self.comments.append(token)
            else:
                yield token

    def _take(self) -> Token:
        taken = self._next
        self._next = next(self._tokens, None) or Token("end", "", taken.line, taken.column + taken.length, 0)
        return taken

    def _unexpected(self, expected: str) -> InputError:
        token = self._next
        found = "the end of the text" if token.kind == "end" else quoted(token.text)
        return InputError(f"expected {expected} but found {found}", token.line, column=token.column)

    def _accept(self, kind: str) -> bool:
        if self._next.kind != kind:
            return False
        self._take()
        return True

    def _expect(self, kind: str, description: str = "") -> Token:
        if self._next.kind != kind:
            raise self._unexpected(description or f"'{kind}'")
        return self._take()

    def parse(self) -> int:
        while self._accept("let"):
            name = self._expect("name", "a name")
            self._expect("=")
            body = self._formula()
            self._expect(";", "an operator or ';'")
            if name.text in self._definitions or name.text in self._variable_names:
                raise InputError(f"{quoted(name.text)} is already in use", name.line, column=name.column)
            self._definitions[name.text] = body
        root = self._formula()
        self._accept(";")
        self._expect("end", "an operator")
        return root

    def _formula(self) -> int:
        operators: list[_Pending] = []
        operands: list[int] = []
        depth = 0
        while True:
            while self._next.kind in ("(", "¬", "∀", "∃"):
                token = self._next
                if token.kind == "(":
                    depth += 1
                if token.kind in "∀∃":
                    operators.append(_Pending(token, 1, self._quantifiers()))
                else:
                    operators.append(_Pending(self._take(), 1))
            operands.append(self._atom())
            while depth and self._accept(")"):
                self._reduce(operators, operands, 0)
                operators.pop()
                depth -= 1
            if self._next.kind not in _BINARY:
                if depth:
                    raise self._unexpected("an operator or ')'")
                self._reduce(operators, operands, 0)
                return operands[0]
            token = self._take()
            self._reduce(operators, operands, _PRECEDENCE[token.kind])
            if operators and token.kind in _GATE and operators[-1].token.kind == token.kind:
                operators[-1].arity += 1
            else:
                operators.append(_Pending(token, 2))

    def _atom(self) -> int:
        if self._next.kind in ("⊤", "⊥"):
            token = self._take()
            return self.syntax.add_gate("and" if token.kind == "⊤" else "or", (), token.line)
        token = self._expect("name", "a variable, a quantifier or '('")
        if token.text in self._definitions:
            return self._definitions[token.text]
        self._variable_names.add(token.text)
        return self.syntax.add(Expression("name", (), token.line, token.text))

    def _quantifiers(self) -> tuple[Bound, ...]:
        bound = []
        while self._next.kind in ("∀", "∃"):
            universal = self._take().kind == "∀"
            while True:
                name = self._expect("name", "a variable")
                if name.text in self._definitions:
                    raise InputError(f"{quoted(name.text)} is a definition", name.line, column=name.column)
                has_set = not universal and self._accept("(")
                bound.append(Bound(name.text, universal, self._dependency_set() if has_set else None))
                if not self._accept(",") and self._next.kind != "name":
                    break
        self._expect(":", "':' after the quantifiers")
        return tuple(bound)

    def _dependency_set(self) -> tuple[str, ...]:
        names = []
        if not self._accept("∅"):
            while self._next.kind == "name":
                names.append(self._take().text)
                self._accept(",")
        self._expect(")", "a variable or ')' in the dependency set")
        return tuple(names)

    def _reduce(self, operators: list[_Pending], operands: list[int], weakest_kept: int) -> None:
        while operators and _PRECEDENCE[operators[-1].token.kind] > weakest_kept:
            pending = operators.pop()
            kind, line = pending.token.kind, pending.token.line
            taken = tuple(operands[-pending.arity :])
            del operands[-pending.arity :]
            if kind == "¬":
                operands.append(-taken[0])
            elif kind == "→":
                operands.append(self.syntax.add_gate("or", (-taken[0], taken[1]), line))
            elif kind == "↔":
                operands.append(self.syntax.add_gate("ite", (taken[0], taken[1], -taken[1]), line))
            elif kind in _GATE:
                operands.append(self.syntax.add_gate(_GATE[kind], taken, line))
            else:
                operands.append(self.syntax.add(Expression("quantified", taken, line, "", pending.bound)))


_STYLE = Style(
    name=lambda name, copy: spelled(name),  # The reader tells copies apart by their binders.
    forall="forall {}",
    exists="exists {}({})",
    no_dependencies="",
    colon=": ",
    disjunction=" | ",
    conjunction=" & ",
    negation="~",
    false="false",
    true="true",
)


def write_dqbf(graph: QuantifierGraph) -> str:
    definitions, formula = write_infix(graph, _STYLE)
    lets = "".join(f"let {name} = {body};\n" for name, body in definitions)
    return f"{label_comments(graph.names)}{lets}{formula}\n"

"""Changes the prefix in the text of a formula, and leaves the rest of it as it is."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.formats.dqbf_tokens import Token, spelled, tokenize

_STATEMENTS = {
    "DQDIMACS": re.compile(r"^[ \t]*([aed])((?:\s+0*[1-9][0-9]*)*)\s+0\b", re.MULTILINE | re.IGNORECASE),
    "DQCIR": re.compile(r"^[ \t]*(forall|exists|depend|free)\s*\(([^()#]*)\)", re.MULTILINE | re.IGNORECASE),
}
_KEYWORDS = {"a": "forall", "e": "exists", "d": "depend"}
_LETTERS = {keyword: letter for letter, keyword in _KEYWORDS.items()}
_QCIR_OUTPUT = re.compile(r"^([ \t]*output\s*\()\s*([^()\s]+)\s*\)", re.MULTILINE | re.IGNORECASE)
_DIMACS_COUNTS = re.compile(r"^[ \t]*p\s+\w*cnf[ \t]+([0-9]+)[ \t]+([0-9]+)", re.MULTILINE | re.IGNORECASE)


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Wire(NamedTuple):
    """A new universal, and the premise that ties it to a signal."""

    name: str
    signal: str
    differs: str  # The gate that the two differ.


@dataclass
class Change:
    sees: dict[str, list[str]]  # What each existential is to depend on,
    changed: set[str]  # and those for which that is new.
    gates: set[str] = field(default_factory=set)  # These may see more.
    wires: list[Wire] = field(default_factory=list)


def edited(text: str, edits: Iterable[Edit]) -> str:
    pieces, position = [], 0
    for edit in sorted(edits, key=lambda edit: edit.start):
        pieces += [text[position : edit.start], edit.text]
        position = edit.end
    return "".join([*pieces, text[position:]])


def line_starts(text: str) -> list[int]:
    """By the number of the line."""
    return [0, 0, *(match.end() for match in re.finditer("\n", text))]


def _in_old_order(old: Sequence[str], new: Sequence[str]) -> list[str]:
    wanted = set(new)
    return list(dict.fromkeys([*(name for name in old if name in wanted), *new]))


def redeclared(text: str, language: str, change: Change) -> list[Edit]:
    """For DQDIMACS and DQCIR. An existential that no longer fits its block moves to another, or gets its own line."""

    def spell(keyword: str, names: Sequence[str]) -> str:
        if language == "DQCIR":
            return f"{keyword}({', '.join(names)})"
        return " ".join([_LETTERS[keyword], *names, "0"])

    matches = list(_STATEMENTS[language].finditer(text))
    keywords = [_KEYWORDS.get(match[1].lower(), match[1].lower()) for match in matches]
    written = [match[2].replace(",", " ").split() for match in matches]
    lists = [list(names) for names in written]
    if change.wires:
        last = max(index for index, keyword in enumerate(keywords) if keyword == "forall")
        lists[last] += [wire.name for wire in change.wires]
    homeless, universals, block_of = set(change.changed), set[str](), dict[frozenset[str], list[str]]()
    for keyword, names in zip(keywords, lists, strict=True):
        if keyword == "forall":
            universals.update(names)
        elif keyword == "depend":
            if names and names[0] in change.changed:
                homeless.remove(names[0])
                names[1:] = _in_old_order(names[1:], change.sees[names[0]])
        else:
            seen = frozenset(universals if keyword == "exists" else ())
            misfits = {name for name in names if not _fits(change, name, seen)}
            homeless = homeless.difference(names) | misfits
            names[:] = [name for name in names if name not in misfits]
            block_of[seen] = names
    new_lines = ""
    for name in (name for name in change.sees if name in homeless):
        block = block_of.get(frozenset(change.sees[name]))
        if block is None:
            new_lines += "\n" + spell("depend", [name, *change.sees[name]])
        else:
            block.append(name)
    edits = []
    for match, keyword, old, new in zip(matches, keywords, written, lists, strict=True):
        if new != old:
            edits.append(Edit(match.start(1), match.end(), spell(keyword, new) if new else ""))
    end = _end_of_line(text, matches[-1].end())
    return [*edits, Edit(end, end, new_lines)]


def _fits(change: Change, name: str, seen: frozenset[str]) -> bool:
    if name not in change.changed and not change.wires:
        return True
    wanted = change.sees.get(name, ())
    return seen.issuperset(wanted) and (name in change.gates or len(wanted) == len(seen))


def _end_of_line(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def _appended(text: str, lines: Iterable[str]) -> Edit:
    end = len(text.rstrip())
    return Edit(end, end, "".join(f"\n{line}" for line in lines))


def dimacs_premises(text: str, wires: Sequence[Wire], constraints: Iterable[int], claim: str) -> list[Edit]:
    """`constraints` are the lines of the clauses that define no gate. They need hold only if all premises do.

    `claim`, if there is one, is a new variable that stands for them all.
    """
    starts, excuses = line_starts(text), "".join(f"{wire.differs} " for wire in wires)
    edits = [Edit(starts[line], starts[line], f"-{claim} " if claim else excuses) for line in constraints]
    clauses = [f"{excuses}{claim} 0"] if claim else []
    for name, signal, differs in wires:
        clauses += [f"-{differs} {name} {signal} 0", f"-{differs} -{name} -{signal} 0"]
        clauses += [f"{differs} -{name} {signal} 0", f"{differs} {name} -{signal} 0"]
    if header := _DIMACS_COUNTS.search(text):
        edits.append(
            Edit(header.start(1), header.end(2), f"{claim or wires[-1].differs} {int(header[2]) + len(clauses)}")
        )
    return [*edits, _appended(text, clauses)]


def qcir_premises(text: str, wires: Sequence[Wire], root: str) -> list[Edit]:
    """`root` is a free name, for the new output."""
    output = _QCIR_OUTPUT.search(text)
    assert output
    gates = [f"{differs} = xor({name}, {signal})" for name, signal, differs in wires]
    gates.append(f"{root} = or({', '.join(wire.differs for wire in wires)}, {output[2]})")
    edits = [Edit(*output.span(2), root), _appended(text, gates)]
    if root.isdecimal() and (header := re.match(r"\s*#QCIR-\w+ +([0-9]+)", text)):
        edits.append(Edit(*header.span(1), root))
    return edits


def dqbf_edits(text: str, change: Change) -> list[Edit]:
    """For the .dqbf syntax. New wires need a prenex formula."""
    tokens, starts = [token for token in tokenize(text) if token.kind != "comment"], line_starts(text)

    def start(token: Token) -> int:
        return starts[token.line] + token.column - 1

    def end(token: Token) -> int:
        return start(token) + token.length

    edits, binders = [], list(_binders(tokens))
    for binder in binders:
        name = tokens[binder.first]
        is_implicit = binder.first == binder.last
        if binder.is_universal or not (name.text in change.changed or (change.wires and is_implicit)):
            continue
        old = [token.text for token in tokens[binder.first + 1 : binder.last] if token.kind == "name"]
        wanted = _in_old_order(old, change.sees.get(name.text, ()))
        dependencies = f"({', '.join(map(spelled, wanted))})"
        bound = {tokens[other.first].text: other.first for other in reversed(binders) if other.is_universal}
        latest = max((bound.get(x, 0) for x in wanted), default=0)
        if latest < binder.first:
            edits.append(Edit(end(name), end(tokens[binder.last]), dependencies))
        else:  # It moves behind the universals that it is to see.
            colon = next(token for token in tokens[latest:] if token.kind == ":")
            opening, closing = _extent(tokens, binder)
            space = " " if tokens[opening].kind == "," else ""
            edits.append(Edit(start(tokens[opening]), start(tokens[closing + 1]), space))
            edits.append(Edit(start(colon), start(colon), f" exists {spelled(name.text)}{dependencies}"))
    if change.wires:
        first = next(token for token in tokens if token.kind in ("∀", "∃"))
        colon = [token for token in tokens if token.kind == ":"][-1]
        last = tokens[-2] if tokens[-1].kind == ";" else tokens[-1]
        universals = " ".join(spelled(wire.name) for wire in change.wires)
        premises = "".join(f" ({spelled(wire.name)} ^ {spelled(wire.signal)}) |" for wire in change.wires)
        edits.append(Edit(start(first), start(first), f"forall {universals}: "))
        edits += [Edit(end(colon), end(colon), f"{premises} ("), Edit(end(last), end(last), " )")]
    return edits


class _Binder(NamedTuple):
    is_universal: bool
    first: int  # The token of its name,
    last: int  # and that of the end of its dependency set, if it has one.


def _binders(tokens: Sequence[Token]) -> Iterator[_Binder]:
    quantifier, index = ":", 0
    while index < len(tokens):
        last = index
        if tokens[index].kind in ("∀", "∃", ":"):
            quantifier = tokens[index].kind
        elif quantifier != ":" and tokens[index].kind == "name":
            if tokens[index + 1].kind == "(":
                last = next(other for other in range(index, len(tokens)) if tokens[other].kind == ")")
            yield _Binder(quantifier == "∀", index, last)
        index = last + 1


def _extent(tokens: Sequence[Token], binder: _Binder) -> tuple[int, int]:
    """Its first and last token, with the comma, the ∃ or the colon that would be left over without it."""
    first, last = binder.first, binder.last
    before, after = tokens[first - 1].kind, tokens[last + 1].kind
    if after == ",":
        return first, last + 1
    if before == "," and after != "name":
        return first - 1, last
    if before != "∃" or after == "name":
        return first, last
    starts_the_run = first == 1 or tokens[first - 2].kind not in ("name", ")")
    return first - 1, last + 1 if after == ":" and starts_the_run else last

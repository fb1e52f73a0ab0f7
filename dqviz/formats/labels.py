"""The names that encoders give their numbered variables in comments."""

import re
from collections import Counter
from collections.abc import Iterable

from dqviz.formula.names import Labelled

# CNFgen's "c varname 1 x", HyperQB's "# 1 : x" and our own "c 1 = x" say what they are.
_VARNAME = re.compile(r"^[c#] *varname +([0-9]+) +(\S.{0,199}?) *$", re.MULTILINE)
_EQUATED = re.compile(r"^[c#] *([0-9]+) *[:=] +(\S.{0,199}?) *$", re.MULTILINE)
_NUMBER_FIRST = re.compile(r"^[c#] +([0-9]+) +([^\s0-9-]\S{0,199}) *$", re.MULTILINE)
_NAME_FIRST = re.compile(r"^[c#] +([^\s0-9-][^\s:=]{0,199}) +([0-9]{1,9}) *$", re.MULTILINE)
_NOT_A_CLAUSE = re.compile(r"\n[^-0-9\n].*")
_STATISTICS = {"clauses", "variables", "vars", "gates", "universals", "existentials", "seed", "version"}

_HEADING = re.compile(
    r"^[c#] +([^\W\d][\w ()-]{0,39}):? *\n((?:(?:[aed] |(?:forall|exists|depend)\().*\n)+)", re.MULTILINE
)
_SAYS_NO_MORE_THAN_THE_PREFIX = re.compile("universal|existential|forall|exists|depend|quantif|prefix|tseit|gate|aux")
_SHORTER = {"uncontrollable input": "input", "controllable input": "control"}


def labels_in(text: str, *, only_varname: bool = False) -> dict[str, str]:
    """By number. Names that repeat name nothing."""
    text = "".join(_NOT_A_CLAUSE.findall("\n" + text)) + "\n"  # One quick pass, so that the others see few lines.
    labels = dict(_VARNAME.findall(text))
    if not only_varname:
        stated = dict(_EQUATED.findall(text)) | labels
        labels = stated or _bare_labels(text) or _labels_from_headings(text)
    return labels if len(set(labels.values())) == len(labels) else {}


def _bare_labels(text: str) -> dict[str, str]:
    """Several lines like "c 1 x" or "c x 1", but not "c 12 clauses" or a generator's parameters."""
    name_first = [(number, label) for label, number in _NAME_FIRST.findall(text)]
    numbers = {int(number) for number, _ in name_first}
    are_variables = len(numbers) == len(name_first) and max(numbers, default=0) <= 2 * len(numbers)
    for pairs in (_NUMBER_FIRST.findall(text), name_first if are_variables else []):
        if len(pairs) > 1 and _STATISTICS.isdisjoint(label.lower() for _, label in pairs):
            return dict(pairs)
    return {}


def _labels_from_headings(text: str) -> dict[str, str]:
    """The variables declared below "c state variables:" are "state 1", "state 2" and so on. One heading is chance."""
    sections = _HEADING.findall(text)
    nouns: dict[str, str] = {}
    for heading, lines in sections if len(sections) > 1 else ():
        noun = re.sub(r" var(?:iable)?s?$|(?<=[^su])s$", "", heading.strip().lower())
        if not _SAYS_NO_MORE_THAN_THE_PREFIX.search(noun):
            nouns.update(dict.fromkeys(_declared(lines), _SHORTER.get(noun, noun)))
    sizes, counted = Counter(nouns.values()), Counter[str]()
    labels = {}
    for number, noun in nouns.items():
        counted[noun] += 1
        labels[number] = f"{noun} {counted[noun]}" if sizes[noun] > 1 else noun
    return labels


def _declared(lines: str) -> list[str]:
    declared = []
    for line in lines.splitlines():
        numbers = re.findall(r"\b[1-9][0-9]*\b", line)
        declared += numbers[:1] if line.startswith("d") else numbers  # The rest are its dependencies.
    return declared


def labelled(names: Iterable[str], labels: dict[str, str]) -> list[str]:
    return [Labelled(name, labels[name]) if name in labels else name for name in names]


def label_comment(number: object, name: Labelled) -> str:
    """Without the comment sign. `labels_in` reads it."""
    return f"varname {number} {' '.join(name.label.split())}"


def label_comments(names: Iterable[str]) -> str:
    """The lines that keep the labels of numbered variables in a .dqbf file."""
    numbered = [name for name in dict.fromkeys(names) if isinstance(name, Labelled) and name.isdecimal()]
    return "".join(f"# {label_comment(name, name)}\n" for name in numbered)

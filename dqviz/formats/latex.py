"""Formulas and labels as LaTeX that needs no packages."""

import re

from dqviz.formats.infix import Style, write_infix
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.notation import SUBSCRIPTS, pretty

_MATH = {
    "∀": r"\forall", "∃": r"\exists", "∧": r"\wedge", "∨": r"\vee", "¬": r"\neg", "∅": r"\emptyset",
    "×": r"\times", "…": r"\ldots", "·": r"\cdot", "′": "{}'", "→": r"\to", "↑": r"\uparrow", "≈": r"\approx",
    "<": "<", ">": ">", "|": "|", "\\": r"\backslash", "{": r"\{", "}": r"\}", "~": r"\sim", "^": r"\hat{}",
    "⊕": r"\oplus", "↔": r"\leftrightarrow", "⊤": r"\top", "⊥": r"\bot",
}  # fmt: skip
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩϕϵϑ",
        r"""\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi \pi \rho \varsigma
        \sigma \tau \upsilon \varphi \chi \psi \omega \Gamma \Delta \Theta \Lambda \Xi \Pi \Sigma \Upsilon \Phi \Psi
        \Omega \phi \epsilon \vartheta""".split(),  # noqa: SIM905
        strict=True,
    )
) | dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "oABEZHIKMNOPTX", strict=True))  # TeX has no commands for these.
_FROM_SUBSCRIPT = str.maketrans(SUBSCRIPTS, "0123456789")
_PART = re.compile(rf"([A-Za-z{''.join(_GREEK)}])([{SUBSCRIPTS}]+)(′*)|(.)", re.DOTALL)


def latex_text(text: str) -> str:
    """`text` for text mode. Whatever a file called its variables stays text."""

    def part(match: re.Match[str]) -> str:
        character = match[4]
        if character is None:
            primes = "'" * len(match[3])
            return f"${_GREEK.get(match[1], match[1])}_{{{match[2].translate(_FROM_SUBSCRIPT)}}}{primes}$"
        if character in _MATH:
            return f"${_MATH[character]}$"
        if character in _GREEK:
            return f"${_GREEK[character]}$"
        if character in "#$%&_":
            return "\\" + character
        # pdflatex stops at most characters outside ASCII.
        return character if " " <= character <= "~" else f"U+{ord(character):04X}"

    return _PART.sub(part, text)


def _math_name(name: str, copy: int) -> str:
    text = latex_text(pretty(name, copy))
    if re.fullmatch(r"\$[^$]*\$", text):
        return text[1:-1]
    return text if text.isalnum() and (len(text) == 1 or text.isdigit()) else rf"\mbox{{{text}}}"


# The line ends keep TeX's input buffer from overflowing on a wide gate.
_STYLE = Style(
    name=_math_name,
    forall="\\forall {}\\,\\allowbreak\n",
    exists="\\exists {}({})\\,\\allowbreak\n",
    no_dependencies=r"\emptyset",
    colon=": ",
    disjunction=" \\lor\n",
    conjunction=" \\land\n",
    negation=r"\neg ",
    false=r"\mathbf{0}",
    true=r"\mathbf{1}",
)


def write_latex(graph: QuantifierGraph) -> str:
    definitions, formula = write_infix(graph, _STYLE)
    paragraphs = [f"${formula}$", *(f"where ${name} := {body}$" for name, body in reversed(definitions))]
    return "% Written by dqviz, for \\input.\n" + "\n\n".join(paragraphs) + "\n"

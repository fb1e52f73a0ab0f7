"""Options and engines in words, where their names on the command line would say little."""

from dqviz.options import Options

_WORDS = {"exists": "∃", "forall": "∀", "bdd": "BDD", "qbf": "QBF", "preprocess": "preprocessing"}
_NAMES = {"on_functions": "eliminating on BDDs", "split": "splitting", "separate": "separating", "bdd": "BDD back end"}
_UNITS = {"timeout": " s", "preprocess_budget": " s", "localization_budget": " s", "memory": " MB"}
_ENGINES = {
    "fixpoint": "game solving",
    "second fixpoint": "game solving in another order",
    "second elimination": "elimination in another order",
    "responses": "collecting responses",
}


def engine_title(name: str) -> str:
    return _ENGINES.get(name, name)


def changed_options(options: Options) -> list[str]:
    return [_worded(name, value) for name, value in options.non_default().items()]


def _worded(name: str, value: object) -> str:
    subject = _NAMES.get(name) or " ".join(_WORDS.get(word, word) for word in name.split("_"))
    if isinstance(value, bool):
        return f"{subject} {'on' if value else 'off'}"
    if isinstance(value, str):
        return f"{subject}: {value}"
    return f"{subject}: {value:,.10g}{_UNITS.get(name, '')}"

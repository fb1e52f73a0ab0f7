"""The one table of options, with their defaults, ranges and help."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

ENGINES = ("auto", "elimination", "instantiation", "expansion")
# "fewest" is the paper's. "auto" is that for a formula of the paper's size, else "file", which gives smaller BDDs.
ORDERS = ("auto", "fewest", "most", "file")


def _option(default: Any, group: str, text: str, choices: tuple[str, ...] = (), most: float = 0) -> Any:
    return field(default=default, metadata={"group": group, "help": text, "choices": choices, "most": most})


def _switch(group: str, text: str) -> Any:
    return _option(default=True, group=group, text=text)


@dataclass(frozen=True)
class Options:
    preprocess: bool = _switch("Preprocessing", "Simplify a CNF before its gates are extracted")
    units: bool = _switch("Preprocessing", "Propagate unit clauses")
    pure_literals: bool = _switch("Preprocessing", "Assign pure literals")
    universal_reduction: bool = _switch("Preprocessing", "Apply universal reduction")
    equivalences: bool = _switch("Preprocessing", "Substitute equivalent literals")
    subsumption: bool = _switch("Preprocessing", "Subsume and strengthen clauses")
    blocked_clauses: bool = _switch("Preprocessing", "Remove blocked clauses")
    variable_elimination: bool = _switch("Preprocessing", "Eliminate variables by bounded resolution")
    dependency_reduction: bool = _switch("Preprocessing", "Remove dependencies without a resolution path")
    one_sided_gates: bool = _switch("Preprocessing", "Extract one-sided (Plaisted-Greenbaum) gates")
    semantic_gates: bool = _switch("Preprocessing", "Extract semantically defined gates")
    universal_definitions: bool = _switch("Preprocessing", "Substitute universals that a premise defines")
    keep_qbf: bool = _option(
        default=False, group="Preprocessing", text="Keep a QBF's prefix linear, so that it can be written as QDIMACS"
    )
    preprocess_budget: float = _option(1.0, "Preprocessing", "Time budget, in nominal seconds", most=3600)

    localization: bool = _switch("Localization", "Push quantifiers into the formula")
    order: str = _option("auto", "Localization", "Order of pushing variables, by their children or the file", ORDERS)
    distribute_exists: bool = _switch("Localization", "Distribute ∃ over ∨")
    distribute_forall: bool = _switch("Localization", "Distribute ∀ over ∧")
    split: bool = _switch("Localization", "Split macrogates")
    separate: bool = _switch("Localization", "Separate incoming edges")
    eliminate_exists: bool = _switch("Localization", "Eliminate ∃ locally")
    eliminate_forall: bool = _switch("Localization", "Eliminate ∀ locally")
    on_functions: bool = _switch("Localization", "Eliminate on BDDs; off is the paper's plain cofactoring")
    budgets: bool = _switch("Localization", "Apply the budgets below; off is the paper's algorithm")
    separation_growth: float = _option(1.25, "Localization", "Factor by which separating may grow the graph", most=1000)
    elimination_growth: float = _option(
        1.0, "Localization", "Factor by which eliminating may grow the graph", most=1000
    )
    bdd_nodes: int = _option(60_000, "Localization", "Nodes of a BDD at which Eliminate ends", most=1e9)
    localization_budget: float = _option(2.0, "Localization", "Time budget of a stage, in nominal seconds", most=3600)

    engine: str = _option("auto", "Solver", "Engine", ENGINES)
    timeout: float = _option(0.0, "Solver", "Seconds of wall time; 0 is no limit", most=1e7)
    memory: int = _option(0, "Solver", "Megabytes for all engines together; 0 is most of what is free", most=1e8)
    jobs: int = _option(0, "Solver", "Engines running at once; 0 is one for each core", most=4096)
    bdd: str = _option("auto", "Solver", "BDD back end", ("auto", "cudd", "oxidd", "python"))
    bounds: bool = _switch("Solver", "Bound Skolem functions before expanding a universal, and solve games as games")
    generalize: bool = _switch("Solver", "Generalize table rows to cubes in the instantiation engine")

    def changed(self, values: Mapping[str, object]) -> "Options":
        """A copy with `values`, which may be text. Raises ValueError for a bad name or value."""
        known = {option.name: option for option in fields(self)}
        checked = {}
        for given, value in values.items():
            name = given.replace("-", "_")
            if name not in known:
                raise ValueError(f"there is no option {given!r}")
            checked[name] = _checked(name, type(known[name].default), known[name].metadata, value)
        return replace(self, **checked)

    def differs_in(self, other: "Options", group: str) -> bool:
        return any(
            getattr(self, o.name) != getattr(other, o.name) for o in fields(self) if o.metadata["group"] == group
        )

    def non_default(self) -> dict[str, Any]:
        return {o.name: getattr(self, o.name) for o in fields(self) if getattr(self, o.name) != o.default}


def _checked(name: str, kind: type, about: Mapping[str, Any], value: Any) -> Any:
    if kind is bool:
        words = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}
        if str(value).lower() not in words:
            raise ValueError(f"option {name} is on or off, not {value!r}")
        return words[str(value).lower()]
    if kind is str:
        if value not in about["choices"]:
            raise ValueError(f"option {name} is one of {', '.join(about['choices'])}, not {value!r}")
        return value
    try:
        number = kind(value)
    except (TypeError, ValueError, OverflowError):
        number = -1
    if not 0 <= number <= about["most"]:
        whole = "whole " if kind is int else ""
        raise ValueError(f"option {name} is a {whole}number from 0 to {about['most']:,.0f}, not {value!r}")
    return number

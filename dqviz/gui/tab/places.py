"""Where in the window a tab stands: its task, and what fills the centre."""

from enum import StrEnum


class Task(StrEnum):
    FORMULA = "Formula"
    LOCALIZATION = "Localization"
    VERDICT = "Verdict"


class Centre(StrEnum):
    GRAPH = "Graph"
    ENGINES = "Engines"

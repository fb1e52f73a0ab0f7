"""Colours by role, most from Okabe and Ito's set for colour-blind readers. No meaning rests on colour alone."""

Palette = dict[str, str]

LIGHT: Palette = {
    "background": "#ffffff", "surface": "#ffffff", "panel": "#f1f3f6", "grid": "#e2e6eb",
    "ink": "#1c2430", "muted": "#5d6877", "line": "#6b7685",
    "and": "#d6e9f8", "or": "#fce9c6", "and line": "#8db9dc", "or line": "#dfb765",
    "forall": "#0064a0", "exists": "#00704f", "forall tint": "#e8f2fa", "exists tint": "#e3f5ee",
    "changed": "#8a2f8f", "changed tint": "#f7e6f7", "blame": "#c24400", "blame tint": "#fde8dc",
    "selected": "#1f6feb",
    "set 1": "#00704f", "set 2": "#b35400", "set 3": "#9c3f7c", "set 4": "#4a4fb0", "set 5": "#7d6f00",
    "set 6": "#c21f30", "set 7": "#007f99", "set 8": "#7d2bd1", "set 9": "#3f8000", "set 10": "#5e3a1c",
    "set 11": "#d1208a", "set 12": "#2f4858",
    "series 0": "#0072b2", "series 1": "#d55e00", "series 2": "#009e73",
    "series 3": "#b8609a", "series 4": "#b88000", "series 5": "#4a5563",
}  # fmt: skip

DARK: Palette = {
    "background": "#171b21", "surface": "#20262e", "panel": "#272e38", "grid": "#323a46",
    "ink": "#e7ebf0", "muted": "#a0abb9", "line": "#8894a4",
    "and": "#1c3247", "or": "#3a301c", "and line": "#3f6a91", "or line": "#866a33",
    "forall": "#7cc4f2", "exists": "#5fd6ab", "forall tint": "#1b2c3b", "exists tint": "#18312a",
    "changed": "#e9a0ee", "changed tint": "#3c2441", "blame": "#ff9a5e", "blame tint": "#452818",
    "selected": "#6ea8ff",
    "set 1": "#5fd6ab", "set 2": "#f5a962", "set 3": "#e9a3cb", "set 4": "#aab0ff", "set 5": "#e3d94f",
    "set 6": "#ff7b7b", "set 7": "#45d4f0", "set 8": "#c98bff", "set 9": "#9be05a", "set 10": "#c4a58a",
    "set 11": "#ff6fc8", "set 12": "#c5d6de",
    "series 0": "#56b4e9", "series 1": "#f08a3c", "series 2": "#3cc99b",
    "series 3": "#dd92bd", "series 4": "#f0e442", "series 5": "#b4bdc9",
}  # fmt: skip

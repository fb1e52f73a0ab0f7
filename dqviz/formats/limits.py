"""Limits on input, far above real use, so that a hostile or broken file fails quickly."""

MOST_BYTES = 512 << 20  # After unpacking.
MOST_VARIABLES = 10_000_000
MOST_CLAUSES = 30_000_000
MOST_GATES = 10_000_000
MOST_UNFOLDED_GATES = 2_000_000  # Of a non-prenex formula, after copying for each scope.
MOST_NON_PRENEX_WORK = 4_000_000_000  # Gates times names: the bits that its scopes take.

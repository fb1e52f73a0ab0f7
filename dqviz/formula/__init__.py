"""Variables, prefixes, circuits, the quantifier graph and their semantics."""

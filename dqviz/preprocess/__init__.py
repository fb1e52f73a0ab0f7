"""CNF simplification and gate extraction, one module a technique."""

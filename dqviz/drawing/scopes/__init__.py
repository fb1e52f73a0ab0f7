"""The Scopes view: the tree of quantifier scopes and its picture."""

"""The elimination engine: quantifier elimination on BDDs, along the localized graph."""

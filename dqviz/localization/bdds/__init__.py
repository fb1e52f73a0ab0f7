"""Quantifier elimination on BDDs. Eliminate runs it under a budget, and the elimination engine to its end."""

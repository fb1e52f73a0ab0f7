"""Bytes to formulas and back, one module a format."""

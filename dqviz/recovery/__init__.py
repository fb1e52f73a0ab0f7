"""Finds the design or the game that a formula encodes. No verdict rests on it."""

"""Checks certificates against the input file. It shares only the readers with the solver."""

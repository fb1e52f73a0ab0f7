"""Deciding a prenex formula, one module or folder an engine."""

"""Workspaces and the bundled examples."""

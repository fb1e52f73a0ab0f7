"""Showing pictures on the screen, and writing them as PNG and PDF."""

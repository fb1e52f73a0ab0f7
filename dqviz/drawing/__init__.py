"""Choosing the visible part of a graph, laying it out, and writing pictures. No Qt."""

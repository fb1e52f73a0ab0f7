"""The panels beside the graph."""

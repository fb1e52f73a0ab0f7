"""The Gates view: which part of the graph shows, its layout and its picture."""

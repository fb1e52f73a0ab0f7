"""What most formulas encode: a design with black boxes, or a safety game."""

"""From Skolem functions of a simplified formula to those of the input."""

"""Shapes, colours and charts: what every picture is made of."""

"""From Skolem functions to what people want back: the design with its boxes filled, or the game with its controller."""

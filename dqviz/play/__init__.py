"""Playing a safety game: the best moves of both sides, and what matters in a play."""

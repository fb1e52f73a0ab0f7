"""Why a formula is false, worked out on the input itself: conflicts, refutations and Herbrand functions."""

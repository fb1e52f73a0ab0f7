"""A tab's state, its commands, and the process that holds it."""

"""The rules, each with its side conditions, and the table that lists them."""

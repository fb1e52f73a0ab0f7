"""The window. No rule or algorithm lives here."""

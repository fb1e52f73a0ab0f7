"""What the panels say, as HTML and as rows."""

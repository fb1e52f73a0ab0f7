"""One open formula: its state as the window knows it, and the centre of the window."""

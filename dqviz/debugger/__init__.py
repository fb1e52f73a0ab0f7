"""The state behind one tab of the window, and the answers to what a user asks of it. No Qt."""

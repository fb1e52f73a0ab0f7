"""Threads that drive child processes, so that the window never waits."""

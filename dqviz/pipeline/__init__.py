"""The stages in order, their statistics, child processes and limits. No Qt."""

"""Batches of instances under several configurations, and their report. No Qt."""

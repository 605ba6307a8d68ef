"""Scenarios over time, and their results."""

"""Scenarios, the loop over periods, and results."""

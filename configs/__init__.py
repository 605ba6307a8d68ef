"""Shipped models, closures and scenarios, with their data."""

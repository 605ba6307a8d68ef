"""Solving one period: a square system, a warm start, and IPOPT."""

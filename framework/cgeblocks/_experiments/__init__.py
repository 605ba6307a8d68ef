"""Batches of runs: comparisons, decompositions and sensitivity analyses."""

"""Balance tables and SAMs: RAS, GRAS and cross-entropy, on pandas objects."""

from .methods import cross_entropy, gras, ras

__all__ = ["cross_entropy", "gras", "ras"]

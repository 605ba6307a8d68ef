"""Balance tables and SAMs: RAS, GRAS and cross-entropy, on pandas objects."""

from .methods import cross_entropy, gras, ras
from .suppressed import fill_suppressed

__all__ = ["cross_entropy", "fill_suppressed", "gras", "ras"]

"""From a national SAM and regional keys to a multiregional SAM."""

from .gravity import aggregate_attractiveness, attractiveness, distances
from .steps import regionalise

__all__ = ["aggregate_attractiveness", "attractiveness", "distances", "regionalise"]

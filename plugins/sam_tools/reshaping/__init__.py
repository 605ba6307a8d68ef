"""Fewer or more accounts: aggregation and splitting, with parameters carried along."""

from .accounts import aggregate, split
from .mapping import read_mapping
from .parameters import aggregate_parameters, split_parameters

__all__ = ["aggregate", "aggregate_parameters", "read_mapping", "split", "split_parameters"]

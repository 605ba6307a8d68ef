"""From any national SAM, and a role for each of its accounts, to the model's layout."""

from .convert import convert
from .guessing import guess_roles
from .roles import read_roles

__all__ = ["convert", "guess_roles", "read_roles"]

"""Estimates a SAM of Quebec and the rest of Canada for 2011, in the layout of MEGFQ."""

"""Stage 1: estimate the provincial SAM of Quebec for 2011, and its free parameters."""

"""TOML files: reading, merging and validating them."""

"""Blocks, symbols and equations in words, from their records."""

"""Labelled sparse algebra, on numbers and on expression graphs alike."""

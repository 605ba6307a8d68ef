"""The data of the `megfq` model, and the recipe that estimates it."""

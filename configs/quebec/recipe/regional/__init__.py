"""Stage 2 of the Quebec recipe: from the provincial SAM to 16 regions.

`keys` turns the public sources into the small tables of data/regional; `build` needs only those.
"""

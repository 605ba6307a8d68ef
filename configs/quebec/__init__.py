"""Quebec: the MegBec configurations, their estimated data and the recipe that makes it."""

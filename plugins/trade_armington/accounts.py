"""The SAM's accounts that trade uses."""

INDUSTRY = "industry[industry, region]"
PRODUCT = "product[product, region]"
COMPOSITE = "composite[product, region]"
EXPORT = "export[product, partner, region]"
IMPORT = "import[product, partner, region]"
REEXPORT = "reexport[product, partner, region]"
PARTNER = "partner[partner]"
MARGIN = "margin[margin, region]"
INTERREGIONAL = ("product[product, origin]", "composite[product, destination]")

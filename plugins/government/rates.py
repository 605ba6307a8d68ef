"""What all taxes share: who may levy them, and the scale that a closure can free."""

from cgeblocks import Array, Scope

TAXES = (
    "income_tax",
    "corporate_tax",
    "product_tax",
    "production_tax",
    "import_tax",
    "export_tax",
    "payroll_tax",
    "capital_tax",
)
GOVERNMENT = "government[government, region]"


def scaled(m: Scope, rate: str, tax: str) -> Array:
    return m[rate] * m.tax_scale.select(tax=tax)


def taxable(m: Scope, paid: Array, base: Array) -> Array:
    """The cells on which a tax has a rate, even of zero, so that a shock can bring it in.

    They are its whole base, for each government that levies it somewhere, or else for the one
    with the most direct and product tax revenue.
    """
    accounts = m.governments if "region" in base.dims else m.governments.total("region")
    if not len(paid):
        revenue = m.sam.flows(GOVERNMENT, "income_tax|product_tax[government, region]")
        size = revenue.on(accounts.within(base) * m.governments).sum_to("government").to_series()
        return accounts.select(government=[str(size.idxmax())] if len(size) else []) * base
    return accounts.select(government=paid.labels("government")) * base


def calibrated_rate(m: Scope, paid: Array, base: Array) -> Array:
    return (paid / base).on(taxable(m, paid, base))

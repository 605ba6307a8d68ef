"""The options of an invented economy."""

from __future__ import annotations

from numbers import Integral, Real
from typing import Any

import attrs

from cgeblocks import ConfigError

_FLOWS_PER_GB = 200_000
_MOST_GB = 64


def _option(default: Any, description: str, least: int = 1, choices: tuple[str, ...] = ()) -> Any:
    def check(_: object, field: attrs.Attribute[Any], value: Any) -> None:
        if choices:
            wanted, sound = " or ".join(map(repr, choices)), value in choices
        elif isinstance(default, bool):
            wanted, sound = "true or false", value in (True, False)
        elif isinstance(default, int):
            wanted = f"a whole number from {least} up"
            sound = isinstance(value, Integral) and int(value) >= least
        else:
            wanted, sound = "between 0 and 1", isinstance(value, Real) and 0 <= float(value) <= 1
        if not sound:
            raise ConfigError(f"generated_economy: {field.name} must be {wanted}, not {value!r}.")

    metadata = {"description": description, "choices": choices}
    return attrs.field(default=default, validator=check, metadata=metadata)


@attrs.frozen(kw_only=True)
class Design:
    seed: int = _option(0, "Seed of the random draws", least=0)
    regions: int = _option(3, "Number of regions; a single one has no label")
    industries: int = _option(4, "Number of industries")
    products: int = _option(0, "Number of products; 0 for as many as industries", least=0)
    households: int = _option(2, "Number of households in each region")
    governments: int = _option(2, "Number of governments; the last of several is unconsolidated")
    partners: int = _option(2, "Number of trading partners")
    firms: int = _option(1, "Number of firms", least=0)
    assets: int = _option(2, "Number of assets; a single one has no label")
    labour: int = _option(1, "Number of kinds of labour; a single one has no label")
    capital: int = _option(1, "Number of kinds of capital; a single one has no label")
    density: float = _option(0.8, "Chance that a flow exists, among those that can be spared")
    detail: str = _option(
        "full",
        "Every kind of account, or only trade, three taxes, consumption and investment",
        choices=("full", "simple"),
    )
    factor_taxes: bool = _option(False, "Add taxes on the use of labour and capital")
    awkward: bool = _option(False, "Add missing flows, and flows of very different sizes")
    absent_households: int = _option(0, "Number of households that the first region lacks", least=0)
    categories: int = _option(0, "Number of categories of consumption; 0 for none", least=0)
    buyer_taxes: bool = _option(False, "Make product taxes differ by kind of final buyer")
    regional_capital: bool = _option(False, "Give each region its own accounts of capital")

    def __attrs_post_init__(self) -> None:
        if self.absent_households >= self.households:
            raise ConfigError("generated_economy: absent_households must be less than households.")
        if self.buyer_taxes and not self.full:
            raise ConfigError(
                'generated_economy: a simple economy has no product taxes. Use detail = "full" '
                "with buyer_taxes."
            )
        buyers = self.industries + self.regions + self.households + self.governments
        buyers += self.firms + self.assets + self.partners * self.governments
        per_region = self.product_count * buyers + self.regions * (self.households + self.labour)
        per_region += self.industries * (self.labour + self.capital) * self.governments
        per_region += self.categories * (self.households + 1)
        per_region += self.households * (self.labour + self.capital + self.firms + self.partners)
        per_region += self.governments * (self.households + self.firms + self.governments)
        per_region += self.industries * self.assets + self.firms * (self.partners + self.capital)
        flows = self.regions * per_region
        if flows > _MOST_GB * _FLOWS_PER_GB:
            raise ConfigError(
                f"generated_economy: these counts give about {flows:,} flows, whose model would "
                f"need about {flows // _FLOWS_PER_GB:,} GB of memory; the limit is "
                f"{_MOST_GB} GB. Ask for fewer regions, industries, products or households."
            )

    @property
    def product_count(self) -> int:
        return self.products or self.industries

    @property
    def full(self) -> bool:
        return self.detail == "full"


def labels(prefix: str, count: int, digits: int = 1, lone_blank: bool = False) -> list[str]:
    """Numbered labels, padded so that they sort in order."""
    if count == 1 and lone_blank:
        return [""]
    width = max(digits, len(str(count)))
    return [f"{prefix}{number:0{width}}" for number in range(1, count + 1)]

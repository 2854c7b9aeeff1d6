"""The section on clues to each place's own industries."""

from typing import Self

from pydantic import model_validator

from filiera_schemas.study.base import Section, Share, Some
from filiera_schemas.study.table import Table


class Workplaces(Table):
    """A table of `zone`, `industry` and `value`. It takes every key of an input."""

    covers: Share
    """The share of the industry's jobs that lie as these do. The rest follow residents."""


class Clues(Section):
    """What hints at each place's industries. Give any of them: counts of jobs always win."""

    firms: Table | None = None
    """`zone`, `industry`, `value`: numbers of firms or sites, by any NACE code."""
    firm_sizes: Table | None = None
    """`industry`, `value`: mean jobs a firm, by the NACE codes of `firms` or their first digits.
    Without it, a bakery counts as much as a sugar mill."""
    districts: Some[Table] = []
    """`zone`, `industry`: places known for an industry, or for several, such as `C13+C14`."""
    site_sizes: Table | None = None
    """`zone`, `jobs`, `sites`, in industry as a whole. Where sites are large, so are the
    industries of large firms. Without it, manufacturing jobs a resident stand in."""
    plants: Some[Table] = []
    """Lists of large plants: `industry`; `lon` and `lat`, `geometry` or `zone`; and `size` if
    known, in any one unit. A `country` serves only to `keep` rows by."""
    workplaces: Some[Workplaces] = []
    """Counts of a part of an industry, such as the payroll of central government."""
    coast: Table | None = None
    """`zone`: the places on the sea, which draw fishing, water transport and shipyards."""

    @model_validator(mode="after")
    def _sizes_of_firms(self) -> Self:
        if self.firm_sizes and not self.firms:
            raise ValueError("`firm_sizes` needs `firms`")
        return self

"""A place that a result is about."""

from typing import NamedTuple


class Region(NamedTuple):
    level: str  # zone, county, state or nation
    code: str  # its `region` in the totals, or a zone's id
    label: str


NATION = Region("nation", "US", "United States")

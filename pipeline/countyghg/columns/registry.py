"""Layers and their columns. The registry checks what is written and makes the data dictionary."""

from collections.abc import Container
from functools import cache
from typing import Literal, NamedTuple

from countyghg.core.discovery import declared, modules


class Column(NamedTuple):
    name: str
    type: Literal["string", "label", "float", "int", "bool", "geometry"]  # a label is a category
    unit: str
    meaning: str


class Layer(NamedTuple):
    name: str
    meaning: str
    key: tuple[str, ...]  # unique and never null; rows are sorted by it
    columns: tuple[Column, ...]  # the key's among them


SCENARIO = Column("scenario", "string", "", "Scenario")
FIPS = Column("fips", "string", "", "County code: five characters, 2016 vintage")
FEEDSTOCK = Column("feedstock", "string", "", "Feedstock")
TILLAGE = Column("tillage", "string", "", "`conventional`, `reduced`, `no_till` or `none`")
SITE = (SCENARIO, FIPS, FEEDSTOCK, TILLAGE)
SITE_KEY = ("scenario", "fips", "feedstock", "tillage")


@cache
def schemas() -> dict[str, Layer]:
    """Every layer that a module of this package lists in `LAYERS`."""
    found = declared(modules("columns"), "LAYERS").values()
    return {layer.name: layer for listed in found for layer in listed}


def key_of(columns: Container[str]) -> list[str]:
    """What tells rows of sites apart. A county may hold many zones or fields, each a `site`."""
    return [*SITE_KEY, "site"] if "site" in columns else list(SITE_KEY)

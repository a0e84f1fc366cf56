"""Paths of users' files."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, TypeAdapter

from countyghg.params.section import InputFile, Section

_one = TypeAdapter(InputFile).validate_python


def _several(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return tuple(dict.fromkeys(filter(None, map(_one, value)))) or None
    return _one(value)


def _by_name(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _one(path) for name, path in value.items() if _one(path)} or None
    return _one(value)


# DVC can depend on a folder but not on a list or mapping, so each of these takes a folder too.
InputFiles = Annotated[str | tuple[str, ...] | None, BeforeValidator(_several)]
NamedFiles = Annotated[str | dict[str, str] | None, BeforeValidator(_by_name)]


class Inputs(Section):
    """Your own files. Their rows replace the baseline's."""

    feedstocks: InputFile = Field(None, description="Feedstocks of your own, each like one of ours")
    yields: InputFiles = Field(None, description="County yields: a table, or a folder of them")
    yield_rasters: NamedFiles = Field(
        None, description="Yield rasters by feedstock, or a folder of them named by feedstock"
    )
    production: InputFiles = Field(None, description="County tonnage: a table, or a folder of them")
    budgets: InputFile = Field(None, description="Farm budgets")
    hauls: InputFile = Field(None, description="Haul distances")
    factors: InputFile = Field(None, description="Emission factors and other numbers, by key")
    grid_mix: InputFile = Field(None, description="Generation mix or grid intensity")
    counties: InputFile = Field(None, description="County polygons")
    regions: InputFiles = Field(None, description="Polygons of NERC regions, AEZs or FRRs")
    climate: InputFile = Field(None, description="Monthly temperature and rain")
    soil: InputFile = Field(None, description="Soil texture and measured stocks of carbon")
    soil_factors: InputFile = Field(None, description="Soil carbon loss by transition")
    transitions: InputFile = Field(None, description="Land uses that energy crops replace")
    forest_carbon: InputFile = Field(None, description="Forest carbon in COLE's pools")
    land_change: InputFile = Field(None, description="Areas of land converted")
    international_factors: InputFile = Field(None, description="Carbon lost on land abroad")
    correlation: InputFile = Field(None, description="Correlation matrix of the factors drawn")
    plants: InputFile = Field(None, description="Fuel plants")
    fields: InputFile = Field(None, description="Fields for `farm` to score")
    zones: InputFile = Field(None, description="Polygons to compute beside counties")

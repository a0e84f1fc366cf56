"""Inventories as an openLCA JSON-LD package that needs no background database.

Each county feedstock is a process. What it buys comes from a provider process that emits the
published factor, and what it gives off is an elementary flow that an impact method weighs.
"""

import io
import uuid
import zipfile
from pathlib import Path
from typing import Any

import olca_schema as olca
from olca_schema import units, zipio

from countyghg.columns.core import PER_T
from countyghg.columns.registry import SITE_KEY
from countyghg.core.catalog import NOTICE
from countyghg.core.errors import InputError
from countyghg.core.factors import published_factors
from countyghg.report import about
from countyghg.report.exports.rows import Export
from countyghg.store.layers import Layers

Row = dict[str, Any]

MAX_PROCESSES = 1000
_CATEGORY = "countyghg"
_GASES = {"co2": "Carbon dioxide", "ch4": "Methane", "n2o": "Nitrous oxide"}
# In the EPA's Federal Elementary Flow List, as emission/air.
_FEDERAL_IDS = {
    "Carbon dioxide": "b6f010fb-a764-3063-af2d-bcb8309a97b7",
    "Methane": "aab83476-ec6c-3742-af85-15d320b7ce80",
    "Nitrous oxide": "cfee0524-7ad6-300b-b050-6249135a2492",
}
_UPSTREAM = "Greenhouse gases, as CO2e"
_SOIL = "Carbon dioxide, from soil or biomass stock"
# openLCA's units by quantity, each in terms of the first.
_QUANTITIES = (
    {"kg": 1.0, "t": 1000.0},
    {"m3": 1.0, "l": 0.001},
    {"MJ": 1.0, "kWh": 3.6},
    {"t*km": 1.0},
    {"m2": 1.0, "ha": 10_000.0},
)
_SYMBOLS = {"L": "l", "tkm": "t*km"}


def write_olca(export: Export, path: Path) -> None:
    rows = export.rows[export.rows["total" + PER_T].notna()]
    if rows.empty:
        reasons = ", ".join(export.rows["missing_reason"].unique())
        raise InputError(f"these choices have no inventory ({reasons}). Choose another feedstock.")
    if len(rows) > MAX_PROCESSES:
        raise InputError(
            f"that is {len(rows):,} processes, and a package holds at most {MAX_PROCESSES:,}. "
            "Give a county, and narrow it with --feedstock or --scenario."
        )
    if short := (rows["delivered_share"] < 0.995).sum():
        export.request.notes.add(
            f"{short} of {len(rows)} processes leave tonnage in the field, which has no logistics. "
            "Their descriptions give the result per tonne delivered."
        )
    wanted = {name: rows[name].unique().tolist() for name in SITE_KEY}
    lines = export.layers.read("inventory", where=wanted)
    by_site = lines.groupby(list(SITE_KEY))
    package = _Package(about.credit(export.layers), _potentials(export.layers))
    for row in rows.to_dict("records"):
        own = by_site.get_group(tuple(row[name] for name in SITE_KEY))
        package.add_site(
            row, export.layers.catalog.feedstocks[row["feedstock"]].label, own.to_dict("records")
        )
    package.add_method()
    package.write(path)


def _potentials(layers: Layers) -> dict[str, float]:
    """kg CO2e per kg of every elementary flow that any export of this run can have."""
    published = published_factors(
        layers.catalog.tables, "gases", sets=[layers.parameters().get("gwp", "ar5")]
    )
    values = {key: factor.value for key, factor in published.items()} | about.own_factors(layers)
    gases = {name: float(values[f"{gas}_ghg"]) for gas, name in _GASES.items()}
    return gases | {_SOIL: gases[_GASES["co2"]], _UPSTREAM: 1.0}


class _Package:
    def __init__(self, credit: str, weights: dict[str, float]) -> None:
        self._credit = credit
        self._entities: dict[str | None, olca.RootEntity] = {}
        self._weights = weights

    def add_site(self, row: Row, label: str, lines: list[Row]) -> None:
        place = f"{row['name']}, {row['state']}"
        product = self._flow(f"{label}, dry", "t", olca.FlowType.PRODUCT_FLOW)
        process = olca.Process(
            name=f"{label}, {place} ({row['fips']}), tillage {row['tillage']}, {row['scenario']}",
            category=f"{_CATEGORY}/Feedstocks",
            description=f"{_describe(row)} Made by {self._credit} {NOTICE}",
            location=self._add(olca.Location(name=place, code=f"US-{row['fips']}")),
            process_type=olca.ProcessType.UNIT_PROCESS,
        )
        _exchange(process, product, 1.0, "t").is_quantitative_reference = True
        for line in lines:
            is_input = line["flow"] not in _GASES
            flow, provider = self._supply(line) if is_input else (self._emission(line), None)
            exchange = _exchange(process, flow, line["amount_per_t"], line["unit"])
            exchange.is_input, exchange.default_provider = is_input, provider
            exchange.description = f"{line['component']}: {line['item']}"
        self._add(process)

    def add_method(self) -> None:
        """The same in every package with these potentials, so that imports share one method."""
        ch4, n2o = (self._weights[_GASES[gas]] for gas in ("ch4", "n2o"))
        categories = []
        for name, left_out in (("without", _SOIL), ("with", "")):
            factors = [
                olca.ImpactFactor(flow=self._gas(gas), value=weight, **_measure("kg"))
                for gas, weight in sorted(self._weights.items())
                if gas != left_out
            ]
            category = olca.ImpactCategory(
                name=f"Climate change, {name} soil carbon",
                category=_CATEGORY,
                ref_unit="kg CO2e",
                impact_factors=factors,
            )
            categories.append(self._add(category))
        self._add(
            olca.ImpactMethod(
                name=f"countyghg climate change (CH4 {ch4:g}, N2O {n2o:g})",
                category=_CATEGORY,
                description="Weighs the gases of every countyghg export with these potentials.",
                impact_categories=categories,
            )
        )

    def write(self, path: Path) -> None:
        first: Any = io.BytesIO()  # on a full disk, ZipWriter would leave its file open
        with zipio.ZipWriter(first) as writer:
            for entity in self._entities.values():
                writer.write(entity)
        # Written again without the time of day, so that the bytes are the same from run to run.
        with zipfile.ZipFile(first) as stamped:
            files = {name: stamped.read(name) for name in sorted(stamped.namelist())}
        with zipfile.ZipFile(path, "w") as plain:
            for name, content in files.items():
                plain.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)

    def _supply(self, line: Row) -> tuple[olca.Ref, olca.Ref]:
        """A purchased flow, and the process that emits its factor."""
        name, unit = line["flow"].replace("_", " "), line["unit"]
        factor = line["factor_kgco2e_per_unit"]
        flow = self._flow(name, unit, olca.FlowType.PRODUCT_FLOW)
        provider = olca.Process(
            name=f"{name}, {factor:.4g} kg CO2e/{unit}",
            category=f"{_CATEGORY}/Factors",
            description=f"A life-cycle factor, with any combustion. Source: {line['source']}",
            process_type=olca.ProcessType.LCI_RESULT,
        )
        _exchange(provider, flow, 1.0, unit).is_quantitative_reference = True
        _exchange(provider, self._gas(_UPSTREAM), factor, "kg")
        return flow, self._add(provider)

    def _emission(self, line: Row) -> olca.Ref:
        name = _SOIL if line["component"] == "soil_carbon" else _GASES[line["flow"]]
        return self._gas(name)

    def _gas(self, name: str) -> olca.Ref:
        return self._flow(name, "kg", olca.FlowType.ELEMENTARY_FLOW)

    def _flow(self, name: str, unit: str, kind: olca.FlowType) -> olca.Ref:
        flow = olca.new_flow(name, kind, self._quantity(_SYMBOLS.get(unit, unit)))
        is_gas = kind == olca.FlowType.ELEMENTARY_FLOW
        flow.category = "Elementary flows/emission/air" if is_gas else _CATEGORY
        return self._add(flow, _FEDERAL_IDS.get(name) if is_gas else None)

    def _quantity(self, symbol: str) -> olca.Ref:
        """Units and flow properties have the ids of openLCA's reference data."""
        sizes = next(sizes for sizes in _QUANTITIES if symbol in sizes)
        members = [
            olca.Unit(
                id=_known(units.unit_ref(name)).id,
                name=name,
                conversion_factor=size,
                is_ref_unit=size == 1,
            )
            for name, size in sizes.items()
        ]
        group, quantity = _known(units.group_ref(symbol)), _known(units.property_ref(symbol))
        self._add(olca.UnitGroup(name=group.name, units=members), group.id)
        physical = olca.FlowPropertyType.PHYSICAL_QUANTITY
        made = olca.FlowProperty(name=quantity.name, unit_group=group, flow_property_type=physical)
        return self._add(made, quantity.id)

    def _add(self, entity: olca.RootEntity, fixed_id: str | None = None) -> olca.Ref:
        """The id follows from the content, so that packages of different runs never clash."""
        entity.id = entity.last_change = None
        entity.id = fixed_id or str(uuid.uuid5(uuid.NAMESPACE_OID, _CATEGORY + entity.to_json()))
        return self._entities.setdefault(entity.id, entity).to_ref()


def _exchange(process: olca.Process, flow: olca.Ref, amount: float, unit: str) -> olca.Exchange:
    exchange, measure = olca.new_output(process, flow, amount), _measure(unit)
    exchange.unit, exchange.flow_property = measure["unit"], measure["flow_property"]
    return exchange


def _measure(unit: str) -> dict[str, Any]:
    symbol = _SYMBOLS.get(unit, unit)
    return {"unit": units.unit_ref(symbol), "flow_property": units.property_ref(symbol)}


def _known(ref: olca.Ref | None) -> olca.Ref:
    assert ref is not None
    return ref


def _describe(row: Row) -> str:
    total, delivered = row["total" + PER_T], row["total_delivered" + PER_T]
    return (
        f"One dry tonne produced: {total:.6g} kg CO2e without soil carbon. Transport and "
        f"preprocessing cover the {row['delivered_share']:.0%} of the tonnage that reaches a "
        f"plant; a tonne delivered comes to {delivered:.6g} kg CO2e. Yield "
        "{yield_t_per_ha:.4g} t/ha ({yield_basis}); budget: {budget_basis}; haul: {haul_basis}; "
        "soil: {soc_basis}.".format(**row)
    )

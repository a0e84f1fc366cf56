"""Each export, read back by something other than what wrote it."""

import csv
import json
import re
import sqlite3
import uuid
import zipfile
from contextlib import closing, contextmanager

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

import countyghg
from countyghg.report.exports import features, tables
from helpers import CATALOG

PER_T = "_kgco2e_per_t"
ASKED = {"feedstock": ["corn", "energy_cane"], "scenario": "bc1-2040"}


@pytest.fixture(scope="module")
def expected(outputs):
    """Delaware, and an Alabama county for its leading zero. Energy cane is null in Delaware."""
    return duckdb.sql(
        f"""from '{outputs}/layers/intensity.parquet'
        where (fips like '10%' or fips = '01001') and scenario = 'bc1-2040'
        and feedstock in ('corn', 'energy_cane') order by fips, feedstock, tillage"""
    ).df()


@pytest.fixture(scope="module")
def polygons(outputs):
    layer = pd.read_parquet(outputs / "layers/counties.parquet").set_index("fips")
    return layer["geometry"].map(shapely.from_wkb)


@pytest.fixture
def export(outputs, tmp_path):
    def write(name, *places, out=outputs, **asked):
        countyghg.export(*places, **asked, file=tmp_path / name, out=out)
        return tmp_path / name

    return write


def assert_same(rows, expected):
    found = pd.DataFrame(rows)
    assert len(found) == len(expected) == 16
    assert found["name"].iloc[0] == "Autauga"
    for name, values in expected.items():
        if values.dtype == float:
            np.testing.assert_allclose(found[name].astype(float), values, rtol=1e-14, atol=1e-15)
        else:
            assert found[name].fillna("").tolist() == values.fillna("").tolist()


def sheet_rows(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def sql_rows(path, text):
    with closing(sqlite3.connect(path)) as database:
        database.row_factory = sqlite3.Row
        return [dict(row) for row in database.execute(text)]


def test_csv(export, expected):
    with export("a.csv", "DE", 1001, **ASKED).open(encoding="utf-8", newline="") as file:
        rows = [{k: v or None for k, v in row.items()} for row in csv.DictReader(file)]
    assert_same(rows, expected)


def test_xlsx_has_units_sources_and_codes_as_text(export, expected):
    book = openpyxl.load_workbook(export("a.xlsx", "DE", 1001, **ASKED))
    assert_same(sheet_rows(book["intensity"]), expected)
    code = book["intensity"]["A2"]
    assert (code.value, code.data_type, code.number_format) == ("01001", "s", "@")
    units = {row["column"]: row["unit"] for row in sheet_rows(book["Columns"])}
    assert list(units) == [cell.value for cell in book["intensity"][1]]
    assert units["total" + PER_T] == "kg CO2e/t"
    assert ("n2o", 265, "kg", "IPCC AR5, 100 years") in book["Factors"].values
    assert any("Billion-Ton" in row["citation"] for row in sheet_rows(book["Sources"]))
    assert dict(book["About"].values)["Parameter gwp"] == "ar5"


def test_rows_past_the_limit_of_a_sheet_run_on(export, expected, monkeypatch):
    assert tables.SHEET_ROWS + 1 == 1_048_576
    monkeypatch.setattr(tables, "SHEET_ROWS", 7)
    book = openpyxl.load_workbook(export("a.xlsx", "DE", 1001, **ASKED))
    names = ["intensity", "intensity 2", "intensity 3"]
    assert_same([row for name in names for row in sheet_rows(book[name])], expected)


def test_geojson(export, expected, polygons):
    content = json.loads(export("a.geojson", "DE", 1001, **ASKED).read_bytes())
    assert_same([feature["properties"] for feature in content["features"]], expected)
    for feature in content["features"]:
        shape = shapely.geometry.shape(feature["geometry"])
        assert shape.hausdorff_distance(polygons[feature["properties"]["fips"]]) < 1e-4


def test_geopackage(export, expected, polygons):
    path = export("a.gpkg", "DE", 1001, **ASKED)
    rows = sql_rows(path, "select * from intensity")
    assert_same(rows, expected)
    assert sql_rows(path, "select srs_id from gpkg_contents") == [{"srs_id": 4269}]
    for row in rows:
        # The header is 8 bytes and a box of four doubles.
        assert shapely.from_wkb(row["geom"][40:]).equals(polygons[row["fips"]])


def test_polygons_are_not_repeated_without_limit(export, expected, monkeypatch):
    monkeypatch.setattr(features, "MAX_VERTICES", 10)
    path = export("a.gpkg", "DE", 1001, **ASKED)
    assert_same(sql_rows(path, "select * from intensity join polygons using (fips)"), expected)
    assert len(sql_rows(path, "select * from polygons")) == 4
    with pytest.raises(countyghg.InputError, match="repeat each polygon about 4 times"):
        export("a.geojson", "DE", 1001, **ASKED)


def test_units_and_columns_are_those_of_query(export, outputs):
    asked = {"feedstock": "corn", "unit": "g/bu"}
    found = pd.read_csv(export("a.csv", "Story, IA", **asked), dtype={"fips": str})
    queried = countyghg.query("Story, IA", **asked, out=outputs)
    assert list(found) == list(queried)
    np.testing.assert_allclose(found["total_gco2e_per_bu"], queried["total_gco2e_per_bu"])


def test_totals_of_a_state_and_its_counties(export):
    asked = {"layer": "totals", "feedstock": "all", "scenario": "bc1-2040"}
    sums = pd.read_csv(export("a.csv", "DE", **asked)).groupby("level")["production_t"].sum()
    assert sums["state"] == pytest.approx(sums["county"])
    assert len(sql_rows(export("a.gpkg", "DE", **asked), "select * from totals")) == 3


def solved(path):
    """{(process, impact category): result}, by the matrix method on the bare JSON."""
    with zipfile.ZipFile(path) as package:
        assert json.loads(package.read("olca-schema.json")) == {"version": 2}
        entities = [json.loads(package.read(name)) for name in package.namelist() if "/" in name]
    by_id = {entity["@id"]: entity for entity in entities}
    processes = [entity for entity in entities if entity["@type"] == "Process"]
    row = {process["@id"]: index for index, process in enumerate(processes)}

    def size(item):
        quantity = item["flowProperty"]["@id"]
        assert by_id[item["flow"]["@id"]]["flowProperties"][0]["flowProperty"]["@id"] == quantity
        units = by_id[by_id[quantity]["unitGroup"]["@id"]]["units"]
        return next(u["conversionFactor"] for u in units if u["@id"] == item["unit"]["@id"])

    results = {}
    (method,) = (entity for entity in entities if entity["@type"] == "ImpactMethod")
    for category in (by_id[ref["@id"]] for ref in method["impactCategories"]):
        weights = {f["flow"]["@id"]: f["value"] / size(f) for f in category["impactFactors"]}
        technology, direct = np.zeros((len(row), len(row))), np.zeros(len(row))
        for column, process in enumerate(processes):
            for exchange in process["exchanges"]:
                amount = exchange["amount"] * size(exchange)
                if exchange.get("isQuantitativeReference"):
                    technology[column, column] += amount
                elif exchange["isInput"]:
                    technology[row[exchange["defaultProvider"]["@id"]], column] -= amount
                else:
                    direct[column] += amount * weights.get(exchange["flow"]["@id"], 0)
        per_t = 1000 * np.linalg.solve(technology.T, direct)
        results |= {(p["name"], category["name"]): per_t[row[p["@id"]]] for p in processes}
    return results


def test_the_result_follows_from_the_openlca_package_alone(export, outputs):
    # Two counties on different grids, with every feedstock they have.
    results = solved(export("a.zip", "19169", "12099", scenario="hh3-2040"))
    rows = countyghg.query("19169", "12099", scenario="hh3-2040", out=outputs)
    assert len(rows) > 30
    for row in rows.to_dict("records"):
        label = CATALOG.feedstocks[row["feedstock"]].label
        name = label + ", {name}, {state} ({fips}), tillage {tillage}, {scenario}".format(**row)
        for soil, column in (("without", "total"), ("with", "total_with_soil")):
            found = results[name, f"Climate change, {soil} soil carbon"]
            assert found == pytest.approx(row[column + PER_T], rel=1e-9)


def test_every_openlca_package_holds_the_same_whole_method(export):
    def method(feedstock, place):
        with zipfile.ZipFile(export(f"{feedstock}.zip", place, feedstock=feedstock)) as package:
            return {n: package.read(n) for n in package.namelist() if n.startswith("lcia_")}

    forest = method("forest_residues", "23003")  # which gives off no N2O
    assert forest == method("corn", "19169") and len(forest) == 3
    # The Federal Elementary Flow List makes each id from the flow's name, context and unit.
    expected = {
        str(uuid.uuid3(uuid.NAMESPACE_OID, f"{gas}/emission/air/kg")): ar5
        for gas, ar5 in {"carbon dioxide": 1, "methane": 28, "nitrous oxide": 265}.items()
    }
    for category in (json.loads(text) for name, text in forest.items() if "categories" in name):
        weights = {factor["flow"]["@id"]: factor["value"] for factor in category["impactFactors"]}
        assert expected.items() <= weights.items()


@pytest.mark.parametrize("ending", ["csv", "xlsx", "gpkg", "geojson", "zip"])
def test_the_bytes_repeat(export, sample_run, ending, monkeypatch):
    first = export(f"a.{ending}", 19169, feedstock="poplar", out=sample_run).read_bytes()
    monkeypatch.setattr("time.time", lambda: 2e9)
    assert export(f"a.{ending}", 19169, feedstock="poplar", out=sample_run).read_bytes() == first


def test_the_command_names_the_file(cli, outputs, tmp_path):
    for name in ("layers", "records"):
        (tmp_path / name).symlink_to(outputs / name)
    status, printed, _ = cli("export", "Story, IA", "--kind", "olca", "--out", tmp_path)
    assert (status, printed) == (0, f"{tmp_path / 'exports/intensity_StoryIA.zip'}\n")


@pytest.mark.parametrize(
    ("name", "args", "message"),
    [
        ("a.txt", [], "or give --kind"),
        ("a.xlsx", ["--excel"], "--excel is for CSV"),
        ("a.csv", ["--kind", "xlsx"], "End it in .xlsx"),
        ("a.csv", ["--feedstock", "stover"], "Did you mean corn_stover"),
        ("a.csv", ["--feedstock", "all"], "--layer totals"),
        ("a.csv", ["--feedstock", "poplar", "--tillage", "no_till"], "no row"),
        ("a.csv", ["--feedstock", "poplar", "--unit", "g/bu"], "no value in g/bu"),
        ("a.csv", ["--layer", "counties", "--scenario", "bc1-2040"], "has no scenario"),
        ("a.csv", ["--layer", "uncertainty"], "does not exist"),
        pytest.param(
            "a.zip", ["--feedstock", "poplar"], "at most 1,000", marks=pytest.mark.end_to_end
        ),
        ("a.zip", ["19169", "--feedstock", "energy_cane"], "no inventory (not_viable)"),
    ],
)
def test_a_mistake_leaves_the_earlier_file(cli, outputs, tmp_path, name, args, message):
    (tmp_path / name).write_text("earlier")
    status, _, error = cli("export", *args, "--file", tmp_path / name, "--out", outputs)
    assert (status, message in error) == (2, True), error
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_every_layer_can_be_exported(export, outputs):
    for path in (outputs / "layers").glob("*.parquet"):
        stored = duckdb.sql(f"from '{path}'")
        by_county = "fips" in stored.columns
        [(count,)] = (
            (stored.filter("fips = '19169'") if by_county else stored).count("*").fetchall()
        )
        if count:
            found = pd.read_csv(
                export("a.csv", *["19169"] * by_county, layer=path.stem), low_memory=False
            )
            assert len(found) == count
            assert set(found) >= set(stored.columns) - {"geometry"}


def test_a_torrefied_tonne_has_the_heating_value_that_query_gives_it(tmp_path):
    torrefied = {"supply_chain.processing": "torrefied_pellets", "scenarios": ["bc1-2040"]}
    countyghg.run(only="intensity", overrides=torrefied | {"feedstocks": ["poplar"]}, out=tmp_path)
    found, queried = (
        f(19169, unit="g/MJ", out=tmp_path) for f in (countyghg.export, countyghg.query)
    )
    assert found["total_gco2e_per_mj"].tolist() == queried["total_gco2e_per_mj"].tolist()


def test_a_csv_for_excel_has_a_byte_order_mark_and_the_usual_one_has_none(
    cli, export, outputs, tmp_path
):
    usual = export("a.csv", 35013).read_bytes()
    assert usual.startswith(b'"fips","name",') and b'"Do\xc3\xb1a Ana"' in usual
    assert cli("export", 35013, "--excel", "--file", tmp_path / "b.csv", "--out", outputs)[0] == 0
    assert (tmp_path / "b.csv").read_bytes() == b"\xef\xbb\xbf" + usual


@contextmanager
def room_for(size):
    """No file can grow past this many bytes. Python ignores the signal, so the write fails."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.gpkg", "joined.gpkg", "a.geojson", "a.zip"])
def test_a_full_disk_gives_the_usual_message(cli, sample_run, tmp_path, monkeypatch, name):
    if name == "joined.gpkg":
        monkeypatch.setattr(features, "MAX_VERTICES", 10)
    file = tmp_path / name
    command = "export", 19169, "--feedstock", "corn", "--file", file, "--out", sample_run
    assert cli(*command)[0] == 0
    earlier = file.read_bytes()
    # GDAL raises an error for a failure halfway, and none for one as it closes the file.
    for size in (len(earlier) // 2, len(earlier) - 1):
        with room_for(size):
            status, printed, error = cli(*command)
        assert (status, printed) == (1, "")
        assert re.search(r"^error: .{,100}\. Earlier outputs are unchanged\.\n\Z", error, re.M)
        assert [path.read_bytes() for path in tmp_path.iterdir()] == [earlier]

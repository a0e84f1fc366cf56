"""Users' zones in the atlas and the exports. Whatever a zone is called, the name stays text."""

import csv
import json
import sqlite3
import zipfile
from contextlib import closing

import duckdb
import openpyxl
import pytest
import shapely

import countyghg
from countyghg.cli.output import cell
from countyghg.core.notes import Notes
from countyghg.report.atlas import places
from countyghg.report.atlas.pack import Pack
from countyghg.store.layers import Layers

NAMES = [
    "<script>",
    "=1+1",
    "</script><script>document.title='ran'</script>",
    "<img src=x onerror=\"document.title='ran'\">",
    "<r><t>a</t></r>",
    "007",
]
OUTSIDE = "@sea"
CORNERS = [
    (-94, 42),
    (-93.5, 42),
    (-93.1, 41.9),
    (-94.2, 41.5),
    (-93.8, 41.5),
    (-93.3, 41.5),
    (-60, 35),
]
DELIVERED = "total_delivered_kgco2e_per_t"


def _limited(folder):
    zones = str(folder / "zones.geojson")
    return {"feedstocks": ["corn"], "scenarios": ["bc1-2040"], "inputs.zones": zones}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """Two rows of squares in central Iowa, and one in the Atlantic."""
    folder = tmp_path_factory.mktemp("zones")
    corners = dict(zip([*NAMES, OUTSIDE], CORNERS, strict=True))
    features = [
        {
            "type": "Feature",
            "properties": {"id": name},
            "geometry": shapely.box(x, y, x + 0.3, y + 0.3).__geo_interface__,
        }
        for name, (x, y) in corners.items()
    ]
    file = folder / "zones.geojson"
    file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    countyghg.run(only=["zones", "totals"], overrides=_limited(folder), out=folder / "out")
    return folder / "out"


@pytest.fixture(scope="module")
def expected(out):
    query = f"select zone_id, {DELIVERED} from '{out}/zones/zones/*.parquet'"
    return dict(duckdb.sql(query).fetchall())


@pytest.fixture
def export(out, tmp_path):
    def write(name, *at, layer="zones"):
        countyghg.export(*at, layer=layer, file=tmp_path / name, out=out)
        return tmp_path / name

    return write


def from_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert not [text for row in rows for text in row.values() if text.startswith(("=", "@"))]
    assert "'=1+1" in [row["zone_id"] for row in rows]
    return {row["zone_id"].lstrip("'"): float(row[DELIVERED] or 0) or None for row in rows}


@pytest.mark.end_to_end
def test_the_atlas(page, out, expected):
    countyghg.run(only=["zones", "atlas"], overrides=_limited(out.parent), out=out)
    page.open(out / "atlas.html").choose("places", "zones")
    assert "shows 6 of the 7 zones" in page.find("#notes").text
    for name in NAMES:
        page.find("#search").send_keys("\ue009a\ue000", name)
        assert page.find("#search-list li").text == name
        page.find("#search-list li").click()
        assert page.find("#panel h2").text == name
        assert page.find("#headline strong").text == cell(expected[name])
    page.find("#zoom-reset").click()
    page.find('#shapes [data-id="<script>"]').click()
    assert page.find("#tip strong").text == "<script>"
    assert (len(page.find_all("script")), page.find_all("img")) == (3, [])
    assert page.driver.title != "ran"
    assert from_csv(page.download()) == pytest.approx({name: expected[name] for name in NAMES})


@pytest.mark.end_to_end
def test_the_atlas_says_when_it_has_too_many(out, monkeypatch):
    monkeypatch.setattr(places, "_MAX_ZONE_ROWS", 7)  # corn has three rows a zone
    shown = places.zones(Layers.stored(out), Pack(), Notes())
    assert len(shown["ids"]) == 2
    assert "shows 2 of the 7 zones" in shown["note"]


def test_csv(export, expected):
    assert from_csv(export("a.csv")) == expected


def test_xlsx(export, expected):
    header, *rows = openpyxl.load_workbook(path := export("a.xlsx"))["zones"].rows
    value = [each.value for each in header].index(DELIVERED)
    assert {row[0].value: row[value].value for row in rows} == pytest.approx(expected)
    assert {row[0].data_type for row in rows} == {"s"}
    with zipfile.ZipFile(path) as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


def test_geojson(export, expected):
    found = {
        f["properties"]["zone_id"]: f
        for f in json.loads(export("a.geojson").read_bytes())["features"]
    }
    assert {name: f["properties"][DELIVERED] for name, f in found.items()} == pytest.approx(
        expected
    )
    assert shapely.geometry.shape(found["=1+1"]["geometry"]).bounds == (-93.5, 42, -93.2, 42.3)


def test_geopackage(export, expected):
    mixed = f"select zone_id, sum({DELIVERED} * tillage_share) from zone_intensity group by 1"
    with closing(sqlite3.connect(export("a.gpkg", layer="zone_intensity"))) as database:
        assert dict(database.execute(mixed)) == pytest.approx(expected)


def test_a_place_picks_the_zones_in_it(export):
    assert set(from_csv(export("a.csv", "IA"))) == set(NAMES)
    with pytest.raises(countyghg.InputError, match="no row"):
        export("a.csv", "TX")


def test_without_zones(outputs, tmp_path):
    with pytest.raises(countyghg.InputError, match="has no zones"):
        countyghg.export(layer="zones", file=tmp_path / "a.csv", out=outputs)

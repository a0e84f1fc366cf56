"""Reading the polygons' attributes and shapes."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from countygeo import batches, vectors
from countyghg.core.errors import InputError
from countyghg.tables.report import Report
from countyghg.zones.read import read_attributes
from helpers import study_of

SQUARE = shapely.box(-93.5, 42.0, -93.49, 42.01)


def geojson(folder, *properties):
    shape = shapely.geometry.mapping(SQUARE)
    features = [{"type": "Feature", "properties": p, "geometry": shape} for p in properties]
    path = folder / "zones.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def read(path, **zones):
    with batches.opened(path) as polygons:
        return read_attributes(
            polygons, study_of({"zones": zones}), Report("inputs.zones", path.name)
        )


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "shp", "fgb", "parquet", "geojsonl"])
def test_any_format_a_batch_at_a_time(tmp_path, ending):
    ids, path = ["007", "Peña", "2020-01-01"], tmp_path / f"zones.{ending}"
    shapes = [shapely.box(-93, 42, -93 + size, 42.5) for size in (0.25, 0.5, 1)]
    columns = {"ID": ids, "Crop": ["Maize", None, "willow"], "yield_t_ha": [9.5, None, 7]}
    zones = gpd.GeoDataFrame(columns, geometry=shapes, crs="EPSG:4326")
    if ending == "parquet":
        zones.to_parquet(path)
    else:
        zones.to_file(path, **({"SPATIAL_INDEX": "NO"} if ending == "fgb" else {}))
    found = read(path)
    assert found["zone_id"].tolist() == ids
    assert found["feedstock"].fillna("").tolist() == ["corn", "", "willow"]
    assert found["yield_t_per_ha"].fillna(-1).tolist() == [9.5, -1, 7]
    with batches.opened(path) as polygons:
        first, second = polygons.shapes(2)
    assert [*first.index, *second.index] == [0, 1, 2]
    assert shapely.area([*first, *second]).tolist() == [0.125, 0.25, 0.5]


def test_a_centre_pivot_drawn_as_a_circle(tmp_path):
    path = tmp_path / "pivots.csv"
    path.write_text(
        'id,WKT\na,"POLYGON((0 0,9 0,9 9,0 0))"\nb,"CURVEPOLYGON(CIRCULARSTRING(0 0,800 0,0 0))"\n'
    )
    with batches.opened(path, "EPSG:5070") as polygons:
        areas = pd.concat(polygons.shapes(1)).area
    assert areas.tolist() == pytest.approx([40.5, np.pi * 400**2], rel=0.002)


def test_the_key_of_a_geopackage_is_an_id(tmp_path):
    zones = gpd.GeoDataFrame({"id": [4, 9]}, geometry=[SQUARE] * 2, crs="EPSG:4326")
    pyogrio.write_dataframe(zones, tmp_path / "zones.gpkg", layer_options={"FID": "id"})
    assert read(tmp_path / "zones.gpkg")["zone_id"].tolist() == ["4", "9"]


@pytest.mark.parametrize(
    ("ids", "texts"),
    [
        ([12.0, 1.5], ["12", "1.5"]),
        ([7, "007"], ["7", "007"]),
        ([2**53 + 1, 2**53], ["9007199254740993", "9007199254740992"]),
        (["2020/01/02", "2020/01/03"], ["2020/01/02", "2020/01/03"]),
    ],
)
def test_ids_become_text(tmp_path, ids, texts):
    assert read(geojson(tmp_path, *({"id": i} for i in ids)))["zone_id"].tolist() == texts


@given(
    st.lists(st.text("0.7eNA=<>/'\"{}[]é ", min_size=1).filter(str.strip), min_size=1, unique=True)
)
def test_any_text_is_kept_as_it_is(tmp_path_factory, ids):
    path = geojson(tmp_path_factory.mktemp("ids"), *({"zone_id": i} for i in ids))
    assert read(path)["zone_id"].tolist() == ids


def test_units_and_moisture(tmp_path):
    path = geojson(
        tmp_path,
        {"id": "a", "yield": 200, "unit": "bu/ac", "moisture": 15.5},
        {"id": "b", "yield": 4, "unit": "dry tons/acre", "feedstock": "switchgrass"},
    )
    found = read(path, feedstocks="corn")
    assert found["feedstock"].tolist() == ["corn", "switchgrass"]
    # 200 x 56 lb x 0.845, and 4 x 2,000 lb; 1 lb/ac is 1.12085 kg/ha.
    assert found["yield_t_per_ha"].tolist() == pytest.approx([10.6077, 8.9668], rel=1e-4)


@pytest.mark.parametrize(
    ("second", "said"),
    [
        ({"id": "a"}, "feature 2: id 'a' is also that of feature 1"),
        ({"id": None}, "feature 2: has no id"),
        ({"id": " "}, "feature 2: has no id"),
        ({"yield": -1}, r"feature 2 \(id 'b'\): yield -1 is negative"),
        ({"yield": "high"}, r"\(id 'b'\): yield 'high' is not a number"),
        ({"yield": 180}, r"\(id 'b'\): a corn yield of 180.0 dry t/ha is impossible"),
        ({"unit": "sacks"}, r"\(id 'b'\): unknown unit 'sacks'"),
        ({"unit": None}, r"\(id 'b'\): its yield has no unit"),
        ({"feedstock": "cron"}, r"\(id 'b'\): unknown feedstock 'cron'"),
        ({"feedstock": None}, r"\(id 'b'\): has a yield but no feedstock"),
        ({"tillage": "none"}, r"\(id 'b'\): tillage none is for forests"),
        ({"moist_pct": 1, "moistur": 15}, "'moistur' looks like 'moisture'"),
    ],
)
def test_mistakes_name_the_feature(tmp_path, second, said):
    good = {"id": "a", "feedstock": "corn", "yield": 9, "unit": "t/ha"}
    with pytest.raises(InputError, match=said):
        read(geojson(tmp_path, good, good | {"id": "b"} | second))


def test_without_an_id_the_attributes_are_listed(tmp_path):
    path = geojson(tmp_path, {"huc12": "070801050101", "unit": "watershed"})
    with pytest.raises(InputError, match=r"Set zones\.id .* 'huc12'"):
        read(path)
    assert read(path, id="HUC12")["zone_id"].tolist() == ["070801050101"]


TRIANGLE = "POLYGON ((0 0, 9 0, 9 9, 0 0))"


def from_csv(folder, text, encoding="utf-8"):
    path = folder / "zones.csv"
    path.write_bytes(text.encode(encoding))
    with batches.opened(path, "EPSG:5070") as polygons:
        zones = read_attributes(polygons, study_of(), Report("inputs.zones", path.name))
        return zones.assign(area=pd.concat(polygons.shapes(9)).area)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        f'id,crop,yield_t_ha,geometry\rPeña,corn,9.5,"{TRIANGLE}"\r',
        f"sep=;\nOur fields\n\nid;crop;yield_t_ha;WKT\nPeña;corn;9,5;{TRIANGLE}\n;;;\n \n",
        f"wkt_geom\tid\tcrop\tyield_t_ha\n{TRIANGLE}\tPeña\tcorn\t9.5".replace(" ", "\xa0"),
    ],
)
def test_csv_as_a_spreadsheet_saves_it(tmp_path, text, encoding):
    found = from_csv(tmp_path, text, encoding)
    assert found[["zone_id", "yield_t_per_ha", "area"]].to_numpy().tolist() == [["Peña", 9.5, 40.5]]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f'id,WKT,crop,yield_t_ha\na,"{TRIANGLE}",corn,9,5', "line 2: 5 cells under a header of 4"),
        (f"id;WKT;crop;yield_kg_ha\na;{TRIANGLE};corn;9.500", "could be 9.5 or 9500"),
        (f"id;WKT\na;{TRIANGLE}\n\nb;{TRIANGLE[:20]}", "line 4: its shape is not WKT"),
        (f"id;outline\na;{TRIANGLE}", "a column named WKT"),
    ],
)
def test_csv_faults_are_named(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        from_csv(tmp_path, text)


def test_csv_keeps_long_shapes_and_rows_without_one(tmp_path):
    long = shapely.box(0, 0, 10_000, 10_000).segmentize(1).wkt  # past the csv module's limit
    found = from_csv(tmp_path, f"id;WKT\na;{long}\nb;\nc;POLYGON EMPTY")
    assert found["area"].fillna(0).tolist() == [1e8, 0, 0]


def test_csv_takes_its_crs_from_a_prj_file(tmp_path):
    (tmp_path / "zones.csv").write_text(f"id;WKT\na;{TRIANGLE}")
    (tmp_path / "zones.prj").write_text(pyproj.CRS(5070).to_wkt("WKT1_ESRI"))
    with batches.opened(tmp_path / "zones.csv") as polygons:
        assert polygons.crs.to_epsg() == 5070
        assert polygons.fields == ["id", "fid"]


def test_no_geojson_feature_is_passed_over(tmp_path):
    path = geojson(tmp_path, {"id": "a"}, {"id": "b"})
    lines = tmp_path / "zones.geojsonl"
    lines.write_text("\n".join(map(json.dumps, json.loads(path.read_text())["features"]))[:-30])
    path.write_text(path.read_text().replace('"Feature"', '"feature"', 1))
    for damaged in (path, lines):
        for reader in (read, vectors.read):
            with pytest.raises(InputError, match="only 1 of its features"):
                reader(damaged)


def test_without_a_yield_moisture_is_about_something_else(tmp_path):
    assert len(read(geojson(tmp_path, {"id": "a", "soil_moisture": 30, "unit": "7B"}))) == 1

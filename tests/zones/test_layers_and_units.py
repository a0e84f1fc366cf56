"""Spatial files account for their layers, variables, attributes and units."""

import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from scipy.io import netcdf_file

from countygeo import batches, polygons, vectors
from countyghg.core.errors import InputError
from countyghg.counties.stages import county_layer
from countyghg.farm.read.yield_rasters import read_raster
from countyghg.tables.report import Report
from countyghg.zones.read import read_attributes
from helpers import study_of

CASES = Path(__file__).parents[1] / "cases"
FOLDERS = CASES / "16-kml-two-folders.kml"
SQUARE = shapely.box(-93.5, 42.0, -93.49, 42.01)
STORY = gpd.GeoSeries([SQUARE], ["19169"], crs=4269)
SHAPE = f'"geometry": {shapely.to_geojson(SQUARE)}'


def zones(path, layers=(), crs=None, **settings):
    report = Report("inputs.zones", path.name)
    with batches.opened(path, crs, layers) as file:
        found = read_attributes(file, study_of({"zones": settings}), report)
        assert sum(map(len, file.shapes(1))) == len(found)
    return found, str(report)


def ids(*args, **settings):
    return zones(*args, **settings)[0]["zone_id"].tolist()


def test_kml_folders_are_joined(tmp_path):
    assert ids(FOLDERS, id="Name") == ids(FOLDERS) == ["a", "b"]
    assert ids(FOLDERS, id="fid") == ["1", "2"]
    assert ids(FOLDERS, ["east farm"]) == ["b"]
    pins = "<Folder><name>Pins</name><Placemark><Point><coordinates>-93,42</coordinates></Point>"
    text = FOLDERS.read_text().replace("</Document>", f"{pins}</Placemark></Folder></Document>")
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as kmz:
        kmz.writestr("doc.kml", text)
        kmz.writestr("more.csv", "id")
    found, said = zones(tmp_path / "a.kmz")
    assert found["zone_id"].tolist() == ["a", "b"]
    assert "layers not read: Pins" in said and "files not read: more.csv" in said


def test_a_placemark_goes_by_its_name_unless_it_has_an_id(write):
    path = CASES / "21-kml-named-placemark.kml"
    found, said = zones(path)
    assert found[["zone_id", "yield_t_per_ha"]].to_numpy().tolist() == [["a", 12]]
    assert "not read" not in said
    assert ids(write(path.read_text().replace("<Placemark>", '<Placemark id="x">'), "a.kml")) == [
        "x"
    ]


def test_kml_in_the_encoding_that_it_declares(write):
    text = FOLDERS.read_text().replace("UTF-8", "windows-1252").replace(">a<", ">Peña<")
    assert ids(write(text.encode("cp1252"), "a.kml")) == ["Peña", "b"]


def test_a_layer_is_the_one_that_fits_or_is_chosen(tmp_path):
    def add(layer, shape, crs=4326):
        frame = gpd.GeoDataFrame({"zone_id": [layer]}, geometry=[shape], crs=4326)
        frame.to_crs(crs).to_file(path, layer=layer)

    path = tmp_path / "farm.gpkg"
    add("wells", SQUARE.centroid)
    add("north", SQUARE)
    assert "layers not read: wells" in zones(path)[1]
    assert "rather than read.crs" in zones(path, crs="EPSG:5070")[1]
    add("south", SQUARE, 5070)
    with pytest.raises(InputError, match=r"\(north, south\)\. Set read\.layers"):
        zones(path)
    assert ids(path, ["south"]) == ["south"]
    both = vectors.read(path, None, ["north", "south"])
    assert both.bounds.to_numpy() == pytest.approx(np.array([SQUARE.bounds] * 2))


def test_a_second_layer_of_gml_is_not_lost(write):
    ring = "<gml:coordinates>-93,42 -92,42 -92,43 -93,42</gml:coordinates>"
    shape = (
        '<gml:Polygon srsName="EPSG:4326"><gml:outerBoundaryIs><gml:LinearRing>'
        f"{ring}</gml:LinearRing></gml:outerBoundaryIs></gml:Polygon>"
    )
    members = "".join(
        f"<gml:featureMember><{name}><id>{name}</id><at>{shape}</at></{name}></gml:featureMember>"
        for name in ("old", "new")
    )
    start = '<FeatureCollection xmlns:gml="http://www.opengis.net/gml">'
    path = write(f"{start}{members}</FeatureCollection>", "a.gml")
    with pytest.raises(InputError, match="2 layers"):
        zones(path)
    assert ids(path, ["new"]) == ["new"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.geojson", f'{{"type": "Feature", "properties": {{"id": 1, "id": 2}}, {SHAPE}}}'),
        ("a.geojsonl", f'{{"type": "Feature", "id": 1, {SHAPE}, "id" : 2}}\n'),
        ("a.csv", f'id,id,WKT\n1,2,"{SQUARE.wkt}"'),
    ],
)
def test_a_key_may_not_repeat(write, name, text):
    with pytest.raises(InputError, match=r"""key "id" twice|two columns 'id'"""):
        zones(write(text, name), crs="EPSG:4326")


def test_county_polygons_list_their_attributes_and_must_agree(tmp_path):
    story = polygons.counties().query("fips == '19169'")[["geometry"]]
    path = tmp_path / "counties.gpkg"
    story.assign(GEOID="19169", STATEFP="19", COUNTYFP="169", ALAND=1).to_file(path)
    county_layer(study := study_of({"inputs.counties": path}))
    assert "columns not read: ALAND" in study.notes.reports[0].notes
    story.assign(GEOID="19169", STATEFP="19", COUNTYFP="015").to_file(path)
    with pytest.raises(InputError, match=r"feature 1: is 19169 by geoid, but 19015"):
        county_layer(study_of({"inputs.counties": path}))


@pytest.fixture
def raster(monkeypatch, tmp_path):
    """Story County's t/ha from a file, and the report."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))

    def read(path, **settings):
        study = study_of({"read": settings})
        rows = read_raster("miscanthus", path, STORY, study)
        return pytest.approx(rows["yield_t_per_ha"][0]), str(study.notes.reports[0])

    return read


def test_a_netcdf_file_states_its_unit_and_its_axes(raster):
    assert raster(CASES / "15-netcdf-lat-lon.nc", raster_unit="Mg/ha")[0] == 20
    other = CASES / "07-netcdf-states-other-unit.nc"
    assert raster(other)[0] == 20
    with pytest.raises(InputError, match=r"'kg m-2', but read\.raster_unit is 't/ha'"):
        raster(other, raster_unit="t/ha")


def test_a_geotiff_states_its_unit(raster, tmp_path):
    def stating(unit):
        corner = rasterio.Affine(1, 0, -95, 0, -1, 44)
        with rasterio.open(
            tmp_path / "a.tif", "w", "GTiff", 4, 4, 1, "EPSG:4326", corner, "int16"
        ) as file:
            file.write(np.full((1, 4, 4), 50, "int16"))
            file.update_tags(UNITS=unit)
        return tmp_path / "a.tif"

    assert raster(stating("g/m\N{SUPERSCRIPT TWO}"))[0] == 0.5
    with pytest.raises(InputError, match="it states 'g C m-2'"):
        raster(stating("g C m-2"))
    assert "'g C m-2', is not known" in raster(stating("g C m-2"), raster_unit="t/ha")[1]


def test_a_netcdf_variable_is_chosen(raster, tmp_path):
    with netcdf_file(tmp_path / "a.nc", "w") as file:
        for axis, first, unit in (("lat", 40.5, "degrees_north"), ("lon", 264.5, "degrees_east")):
            file.createDimension(axis, 4)
            variable = file.createVariable(axis, "d", (axis,))
            variable[:], variable.units = first + np.arange(4), unit
        for name, value in (("mean", 20), ("spread", 3)):
            variable = file.createVariable(name, "f", ("lat", "lon"))
            variable[:], variable.units = value, "t ha-1 yr-1"
    with pytest.raises(InputError, match=r"holds mean, spread\. Set read\.layers"):
        raster(tmp_path / "a.nc")
    found, said = raster(tmp_path / "a.nc", layers="mean")
    assert found == 20 and "variables not read: spread" in said

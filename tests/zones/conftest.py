import shutil

import geopandas as gpd
import pytest

import countyghg
from countyghg.zones.stages import asked, pieces, stream
from helpers import read_layer

SMALL = {"scenarios": "bc1-2040", "feedstocks": "corn,corn_stover,miscanthus"}
_OUTLINES = {}


@pytest.fixture(scope="module", autouse=True)
def _counties_projected_once():
    """Projecting them is a third of the time that a few zones take."""

    def outlines(counties):
        key = counties.bounds.to_numpy().tobytes()
        if key not in _OUTLINES:
            _OUTLINES[key] = pieces.outlines(counties)
        return _OUTLINES[key]

    with pytest.MonkeyPatch.context() as patch:
        for module in (asked, stream):
            patch.setattr(module, "outlines", outlines)
        yield


@pytest.fixture(scope="session")
def small_run(shared_run):
    return shared_run(only="intensity", overrides=SMALL)


@pytest.fixture
def run_zones(small_run, tmp_path):
    """Run the stage on a frame, into tmp_path/outputs. Gives both layers, indexed by zone."""
    out = shutil.copytree(small_run, tmp_path / "outputs")

    def run(frame: gpd.GeoDataFrame, overrides=None, only="zones", **options):
        frame.to_parquet(tmp_path / "zones.parquet")
        given = SMALL | {"inputs.zones": tmp_path / "zones.parquet"} | (overrides or {})
        countyghg.run(only=only, overrides=given, out=out, **options)
        return [read_layer(out, name).set_index("zone_id") for name in ("zones", "zone_intensity")]

    return run

import shutil

import geopandas as gpd
import pytest

import countyghg
from helpers import read_layer

SMALL = {"scenarios": "bc1-2040", "feedstocks": "corn,corn_stover,miscanthus"}


@pytest.fixture(scope="session")
def small_run(tmp_path_factory):
    out = tmp_path_factory.mktemp("small") / "outputs"
    countyghg.run(only="intensity", overrides=SMALL, out=out)
    return out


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

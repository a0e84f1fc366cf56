"""Zones over counties that each have their own practice."""

import geopandas as gpd
import pytest

from helpers import read_layer

PAIR = ["31079", "19169"]  # irrigated Hall and rain-fed Story
TOTAL = "total_kgco2e_per_t"


@pytest.mark.parametrize(
    "weight", ["production", pytest.param("area", marks=pytest.mark.end_to_end)]
)
def test_a_zone_mixes_its_counties_tillage_and_irrigation(run_zones, small_run, tmp_path, weight):
    counties = read_layer(small_run, "counties").set_index("fips").loc[PAIR]
    zone = gpd.GeoDataFrame({"id": ["pair"]}, geometry=[counties.union_all()], crs=counties.crs)
    choices = {"scenarios": "recent", "feedstocks": "corn", "zones.weight": weight}
    zones, rows = run_zones(zone, choices | {"zones.feedstocks": "corn"})

    own = read_layer(tmp_path / "outputs", "intensity").set_index("fips").loc[PAIR]
    grown_t = own["tillage_share"] * own["yield_t_per_ha"] * own.index.map(counties["area_ha"])
    t = own["production_t"] if weight == "production" else grown_t
    ha = t / own["yield_t_per_ha"]
    found = zones.iloc[0]
    assert found[TOTAL] == pytest.approx(t @ own[TOTAL] / t.sum(), rel=1e-4)
    for name in ("irrigated_share", "nitrogen_kg_per_ha"):
        assert found[name] == pytest.approx(ha @ own[name] / ha.sum(), rel=1e-4)
    shares = t.groupby(own["tillage"]).sum() / t.sum()
    assert list(rows["tillage_share"]) == pytest.approx(list(shares[rows["tillage"]]), rel=1e-4)
    assert found["irrigation_basis"] == "mixed"

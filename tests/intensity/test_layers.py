"""What must hold of the national layers."""

import json

import numpy as np
import pandas as pd
import pytest

import countyghg
from helpers import CATALOG, baseline

KEY = ["scenario", "fips", "feedstock", "tillage"]
TOTAL = "total_kgco2e_per_t"


@pytest.fixture(scope="module")
def intensity(outputs):
    return pd.read_parquet(outputs / "layers/intensity.parquet")


@pytest.fixture(scope="module")
def totals(outputs):
    return pd.read_parquet(outputs / "layers/totals.parquet")


def per_t(frame, *names):
    return sum(frame[f"{name}_kgco2e_per_t"] for name in names)


def test_every_county_has_its_regions(outputs):
    counties = pd.read_parquet(outputs / "layers/counties.parquet", columns=["frr", "nerc", "aez"])
    assert len(counties) == 3108
    assert counties.notna().all(axis=None)


@pytest.mark.end_to_end
@pytest.mark.parametrize(
    ("name", "least"), [("corn", 2300), ("switchgrass", 2400), ("miscanthus", 2400)]
)
def test_coverage(intensity, name, least):
    known = intensity[(intensity["feedstock"] == name) & intensity[TOTAL].notna()]
    counts = known.groupby("scenario")["fips"].nunique()
    assert len(counts) == 5
    assert counts.min() >= least


@pytest.mark.end_to_end
def test_every_feedstock_has_values_and_every_null_has_a_reason(intensity):
    assert set(intensity.loc[intensity[TOTAL].notna(), "feedstock"]) == set(CATALOG.feedstocks)
    assert (intensity[TOTAL].isna() == intensity["missing_reason"].notna()).all()
    assert (intensity.groupby(["scenario", "feedstock"])["fips"].nunique() == 3108).all()


def test_components_sum(intensity):
    farm = per_t(intensity, "fuel", "fertilizer", "pesticide", "field_n2o", "lime_co2")
    np.testing.assert_allclose(farm, per_t(intensity, "farm_gate"), rtol=1e-12)
    total = per_t(intensity, "farm_gate", "transport", "preprocessing")
    np.testing.assert_allclose(total, intensity[TOTAL], rtol=1e-12)


def test_inventory_lines_sum_to_the_total(outputs, intensity):
    lines = pd.read_parquet(outputs / "layers/inventory.parquet")
    lines = lines[lines["component"] != "soil_carbon"]
    emitted = lines["amount_per_t"] * lines["factor_kgco2e_per_unit"]
    sums = emitted.groupby([lines[name] for name in KEY], observed=True).sum().rename("sum")
    joined = intensity.dropna(subset=TOTAL).merge(sums.reset_index(), on=KEY, how="left")
    np.testing.assert_allclose(joined["sum"].fillna(0), joined[TOTAL], rtol=1e-9, atol=1e-9)
    assert lines["source"].notna().all()


@pytest.mark.parametrize("column", ["production_t", "emissions_tco2e", "soil_carbon_tco2e"])
def test_every_level_sums_to_the_nation(totals, column):
    sums = totals.groupby(["scenario", "feedstock", "level"])[column].sum().unstack("level")
    assert set(sums.columns) == {"county", "state", "frr", "aez", "nation"}
    for level in sums:
        np.testing.assert_allclose(sums[level], sums["nation"], rtol=1e-9, atol=1e-3)


def test_national_emissions_are_tonnage_times_intensity_without_grain(intensity, totals):
    rows = intensity[~intensity["feedstock"].isin(CATALOG.feedstocks.of_kind("grain"))]
    expected = (rows[TOTAL] * rows["production_t"] / 1000).groupby(rows["scenario"]).sum()
    nation = totals[(totals["level"] == "nation") & (totals["feedstock"] == "all")]
    np.testing.assert_allclose(nation["emissions_tco2e"], expected)
    np.testing.assert_allclose(nation["covered_share"], 1)


@pytest.mark.end_to_end
def test_no_billion_ton_tonnage_is_dropped(intensity):
    known = intensity[intensity[TOTAL].notna()]
    supply = known["feedstock"].map({name: f.supply for name, f in CATALOG.feedstocks.items()})
    ours = known["production_t"].groupby([known["scenario"], supply]).sum()
    theirs = baseline("supply").groupby(["scenario", "supply"])["production_t"].sum()
    np.testing.assert_allclose(ours[theirs.index], theirs)
    # The sum of the stover rows of BT16's transport file for 2017, in dry tons.
    assert ours["bc1-2017", "corn_stover"] / 0.90718474 == pytest.approx(55_607_498, rel=1e-5)


def test_unknown_tonnage_is_null_and_not_zero(intensity, totals):
    assert intensity.loc[intensity["feedstock"] == "wheat_straw", "production_t"].isna().all()
    assert totals.loc[totals["feedstock"] == "wheat_straw", "emissions_tco2e"].isna().all()


def test_yields_grow_as_each_scenario_says(intensity):
    story = intensity[(intensity["fips"] == "19169") & (intensity["feedstock"] == "miscanthus")]
    in_2015 = baseline("yields").query("fips == '19169' and feedstock == 'miscanthus'")
    expected = in_2015["yield_t_per_ha"].item() * np.array(
        [1.01**2, 1.01**25, 1.03**25, 1.01**25, 1.01**8]
    )
    np.testing.assert_allclose(story["yield_t_per_ha"], expected, rtol=1e-3)


def test_stover_removal_stays_between_30_and_80_percent(outputs):
    sites = pd.read_parquet(
        outputs / "layers/sites.parquet", columns=["feedstock", "removal_share"]
    )
    shares = sites.loc[sites["feedstock"] == "corn_stover", "removal_share"]
    assert (shares.min(), shares.max()) == (0.3, 0.8)


def test_corn_tonnage_is_split_by_tillage(intensity):
    story = intensity.query("fips == '19169' and feedstock == 'corn' and scenario == 'bc1-2017'")
    shares = dict(
        zip(story["tillage"], story["production_t"] / story["production_t"].sum(), strict=True)
    )
    assert shares == pytest.approx({"conventional": 0.34, "reduced": 0.38, "no_till": 0.28})


def test_the_wide_layer_holds_the_county_mix(outputs, intensity):
    import geopandas as gpd

    wide = gpd.read_parquet(outputs / "gis/bc1-2040.parquet").set_index("fips")
    story = intensity.query("fips == '19169' and feedstock == 'corn' and scenario == 'bc1-2040'")
    by_tillage = story.set_index("tillage")[TOTAL]
    expected = by_tillage @ pd.Series({"conventional": 0.34, "reduced": 0.38, "no_till": 0.28})
    assert wide.loc["19169", f"corn_{TOTAL}"] == pytest.approx(expected)
    assert wide.crs.to_epsg() == 4269


@pytest.mark.end_to_end
@pytest.mark.parametrize(("partitions", "scheduler"), [(1, "sync"), (7, "threads")])
def test_outputs_are_the_same_bytes_for_any_partition_count(
    sample, sample_run, tmp_path, partitions, scheduler
):
    """The test of the wheel holds the whole default run to the same."""
    how = {"partitions": partitions, "scheduler": scheduler}
    countyghg.run(maps=False, overrides=sample, **how, out=tmp_path)
    manifest = (tmp_path / "manifest.json").read_text()
    assert len(json.loads(manifest)["files"]) > 5
    assert manifest == (sample_run / "manifest.json").read_text()


def test_a_subset_of_feedstocks_has_the_same_rows_and_grain_counts_by_its_share(
    intensity, tmp_path
):
    chosen = {"scenarios": "bc1-2040", "feedstocks": "corn,willow", "totals.grain_share": 0.25}
    nation = countyghg.run(only="totals", overrides=chosen, out=tmp_path).set_index("feedstock")
    expected = intensity.query("scenario == 'bc1-2040' and feedstock in ['corn', 'willow']")
    found = pd.read_parquet(tmp_path / "layers/intensity.parquet")
    pd.testing.assert_frame_equal(found, expected.reset_index(drop=True))
    tonnage = nation["production_t"]
    assert tonnage["all"] == pytest.approx(tonnage["willow"] + tonnage["corn"] / 4)

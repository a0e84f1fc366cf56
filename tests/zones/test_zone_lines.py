"""`--explain` and intervals of zones, against those of the counties."""

import shutil

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import box

import countyghg
from countyghg.columns.uncertainty import INTERVALS
from countyghg.core.errors import InputError
from helpers import read_layer

STORY, BOONE, HALL, BIBB = "19169", "19015", "31079", "13021"
IN_STORY, ON_THE_BORDER = box(-93.5, 42.0, -93.49, 42.01), box(-93.75, 42.0, -93.65, 42.01)
PER_T = "_kgco2e_per_t"
DRAWN = [column.name for column in INTERVALS]
KIND = ["scenario", "feedstock", "tillage"]
LINE = ["component", "item", "flow", "amount_per_t", "unit", "factor_kgco2e_per_unit", "source"]
DRAWS = 200
# Mass allocation ties each row to another, and so is the harder case.
RUN = {
    "scenarios": "outlook-2040",
    "feedstocks": "corn,corn_stover,switchgrass,forest_residues",
    "supply_chain.allocation": "mass",
}


@pytest.fixture(scope="module")
def out(small_run, tmp_path_factory):
    counties = read_layer(small_run, "counties").set_index("fips").geometry
    own = {"feedstock": "switchgrass"}
    zones = {
        STORY: {"geometry": counties[STORY]},
        BIBB: {"geometry": counties[BIBB]},
        "pair": {"geometry": counties[[STORY, HALL]].union_all(), "feedstock": "corn"},
        "field": {"geometry": IN_STORY, **own},
        "weighed": {"geometry": IN_STORY, "yield_t_ha": 12, **own},
        "../$split$": {"geometry": ON_THE_BORDER, "yield_t_ha": 12, **own},
        "cored": {"geometry": IN_STORY, "soc_tc_per_ha": 25, "depth_cm": 30, **own},
        "at sea": {"geometry": box(-50, 30, -49.9, 30.1), **own},
    }
    folder = tmp_path_factory.mktemp("lines")
    frame = pd.DataFrame.from_dict(zones, orient="index").rename_axis("id").reset_index()
    gpd.GeoDataFrame(frame, crs=counties.crs).to_parquet(folder / "zones.parquet")
    given = {"inputs.zones": folder / "zones.parquet", "uncertainty.draws": DRAWS}
    given |= RUN | {"uncertainty.seed": 3}
    countyghg.run(only=["zones", "uncertainty"], overrides=given, out=folder / "outputs")
    return folder / "outputs"


@pytest.fixture(scope="module")
def ids(out):
    return list(pd.read_parquet(out.parent / "zones.parquet", columns=["id"])["id"])


@pytest.fixture(scope="module")
def rows(out, ids):
    return countyghg.query(zone=ids, out=out).set_index("zone_id")


@pytest.fixture(scope="module")
def lines(out, ids):
    return countyghg.query(zone=ids, explain=True, out=out).set_index("zone_id")


@pytest.mark.parametrize("fips", [STORY, BIBB])
def test_a_zone_equal_to_a_county_has_its_lines_and_interval(out, rows, lines, fips):
    def same(found, expected, columns):
        found, expected = (
            each.sort_values(KIND, kind="stable", ignore_index=True)[[*KIND, *columns]]
            for each in (found, expected)
        )
        assert len(expected) > 1
        pd.testing.assert_frame_equal(found, expected, rtol=1e-12)

    same(lines.loc[fips], countyghg.query(fips, explain=True, out=out), LINE)
    same(rows.loc[fips].dropna(subset="total" + PER_T), countyghg.query(fips, out=out), DRAWN)


def test_lines_add_up_to_the_stored_results(rows, lines):
    sums = lines.groupby(["zone_id", *KIND, "component"])["emission" + PER_T].sum().unstack()
    stored = rows.set_index(KIND, append=True).dropna(subset="total" + PER_T).sort_index()
    assert list(sums.index) == list(stored.index)
    assert np.allclose(sums.fillna(0), stored[sums.columns + PER_T].fillna(0), rtol=1e-10)
    assert rows.loc["at sea", DRAWN].isna().all()


def test_own_yield_and_stock_are_drawn_as_they_are_for_a_county(out, rows, write):
    for zone, key, table in (
        ("weighed", "inputs.yields", f"fips,feedstock,yield_t_ha\n{STORY},switchgrass,12"),
        ("cored", "inputs.soil", f"fips,soc_tc_per_ha,depth_cm\n{STORY},25,30"),
    ):
        given = {key: write(table), "feedstocks": "switchgrass"}
        county = countyghg.uncertainty(
            at=STORY, feedstock="switchgrass", draws=DRAWS, seed=3, overrides=given, out=out
        )
        assert list(rows.loc[zone, DRAWN]) == pytest.approx(list(county.loc[0, DRAWN]), rel=1e-9)


@pytest.mark.end_to_end
def test_an_own_yield_loses_the_models_error_and_has_one_error_across_a_border(out):
    def swing(zone):
        found = countyghg.uncertainty(
            zone=zone, feedstock="switchgrass", sensitivity=True, draws=20, out=out
        )
        row = found.set_index("input").loc["county_yield"]
        up, down = (row[f"at_{end}{PER_T}"] - row["at_value" + PER_T] for end in ("low", "high"))
        # What is per hectare goes as 1 / yield, so this ratio is exp(1.96 SD of its logarithm).
        return np.sqrt(np.expm1((np.log(-up / down) / 1.959964) ** 2)), up

    (modelled, _), (measured, whole), (_, split) = map(swing, ("field", "weighed", "../$split$"))
    assert modelled > 0.4
    assert measured == pytest.approx(0.15, rel=1e-4)
    # Two independent errors, on halves, would give 0.71 of it.
    assert split == pytest.approx(whole, rel=0.05)
    assert len(list((out / "figures").glob("tornado_*.png"))) == 3


def test_uncertainty_of_a_zone_is_of_its_mix_of_tillages(out, rows):
    asked = {"feedstock": "corn", "draws": DRAWS, "seed": 3, "out": out}
    zone, county = (countyghg.uncertainty(**{key: STORY}, **asked) for key in ("zone", "at"))
    assert list(zone.loc[0, DRAWN]) == pytest.approx(list(county.loc[0, DRAWN]), rel=1e-9)
    pair = countyghg.uncertainty(zone="pair", **asked).iloc[0]
    assert (pair["level"], pair["region"]) == ("zone", "pair")
    for name in ("total" + PER_T, "mean" + PER_T):
        mix = rows.loc["pair", name] @ rows.loc["pair", "tillage_share"]
        assert pair[name] == pytest.approx(mix, rel=1e-9)


def test_the_command_names_the_counties_of_a_zone(out, cli):
    asked = ("--zone", "pair", "--zone", "at sea", "--tillage", "no_till", "--unit", "g/MJ")
    status, shown, _ = cli("query", *asked, "--explain", "--out", out)
    assert status == 0
    for text in ("Zone pair: corn", f"{HALL} ", "for pumping", "95%", "No value: outside_counties"):
        assert text in shown


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"zone": "nowhere"}, "has no zone 'nowhere'"),
        ({"zone": "at sea"}, "has no value"),
        ({"zone": "field", "feedstock": "corn"}, "has no value for corn"),
        ({"zone": "field", "feedstock": "all"}, "one feedstock at a time"),
        ({"zone": "field", "at": STORY}, "not both"),
        ({"zone": "field", "feedstock": "corn", "width": True}, "Leave out --zone"),
    ],
)
def test_bad_questions(out, asked, cause):
    with pytest.raises(InputError, match=cause):
        countyghg.uncertainty(**asked, draws=2, out=out)


def test_zones_from_an_edited_file_get_no_lines_or_intervals(out, caplog):
    path = out.parent / "zones.parquet"
    kept = shutil.copy(path, out.parent / "kept")
    try:
        gpd.read_parquet(path).assign(yield_t_ha=None).to_parquet(path)
        with pytest.raises(InputError, match="Run `countyghg run` again"):
            countyghg.query(zone="weighed", explain=True, out=out)
        found = countyghg.query(zone="weighed", out=out)
    finally:
        shutil.copy(kept, path)
    assert list(found["yield_t_per_ha"]) == [12]
    assert DRAWN[0] not in found
    assert "No intervals for zones" in caplog.text

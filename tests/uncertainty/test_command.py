"""`uncertainty` as users run it."""

import json

import numpy as np
import pytest

import countyghg
from countyghg.cli.output import cell
from countyghg.columns.registry import SITE_KEY
from helpers import read_layer

PER_T = "_kgco2e_per_t"
KEY = ["scenario", "level", "region", "feedstock"]
QUICK = {"draws": 40, "scenario": "bc1-2040"}


@pytest.mark.end_to_end
def test_layers_are_the_same_bytes_in_any_number_of_partitions(out):
    def written(**options):
        (out / "records/uncertainty.json").unlink(missing_ok=True)  # or it would be skipped
        countyghg.uncertainty(**QUICK, **options, out=out)
        return [path.read_bytes() for path in sorted(out.glob("layers/uncertainty*"))]

    first = written(partitions=1, scheduler="sync")
    assert len(first) == 2
    assert written(partitions=2, scheduler="processes") == written(partitions=7) == first
    assert not set(written(seed=1)) & set(first)


def test_collapsed_intervals_and_bounds_are_the_point_values(out):
    collapsed = {"overrides": {"uncertainty.spread": 0}, "out": out}
    countyghg.uncertainty(draws=3, **collapsed)
    nation = countyghg.uncertainty(bounds=True, **collapsed)
    points = read_layer(out, "intensity").dropna(subset="total" + PER_T).reset_index(drop=True)
    rows = read_layer(out, "uncertainty").merge(read_layer(out, "bounds"))
    assert rows[list(SITE_KEY)].equals(points[list(SITE_KEY)])
    totals = read_layer(out, "totals")
    totals = totals[totals["level"].isin(["state", "nation"]) & (totals["production_t"] > 0)]
    sums = read_layer(out, "uncertainty_totals")
    assert sums[KEY].to_numpy().tolist() == totals[KEY].to_numpy().tolist()
    national = nation[KEY].merge(totals)

    for prefix, suffix in (("", ""), ("with_soil_", "_with_soil")):
        point = f"total{suffix}{PER_T}"
        assert not rows[f"{prefix}sd{PER_T}"].any()
        for name in ("mean", "p05", "p50", "p95"):
            assert rows[prefix + name + PER_T].equals(points[point])
            np.testing.assert_allclose(sums[prefix + name + PER_T], totals[point])
            np.testing.assert_allclose(
                sums[f"{prefix}{name}_tco2e"], totals[f"emissions{suffix}_tco2e"]
            )
        for name in ("min", "most_likely", "max"):
            assert rows[prefix + name + PER_T].equals(points[point])
            np.testing.assert_allclose(nation[prefix + name + PER_T], national[point])


def test_a_place_and_query_agree_with_the_layers(out, cli):
    status, text, _ = cli("uncertainty", "--draws", 40, "--scenario", "bc1-2040", "--out", out)
    assert status == 0 and "miscanthus" in text
    iowa = countyghg.uncertainty(**QUICK, at="Iowa", out=out).set_index(KEY).sort_index()
    sums = read_layer(out, "uncertainty_totals").set_index(KEY)
    assert len(iowa) > 3
    np.testing.assert_allclose(iowa, sums.loc[iowa.index, iowa.columns])

    story = countyghg.uncertainty(**QUICK, at="Story, IA", feedstock="miscanthus", out=out)
    asked = ("query", "19169", "--feedstock", "miscanthus", "--format", "json", "--out", out)
    drawn, not_drawn = json.loads(cli(*asked)[1])
    assert drawn["p95" + PER_T] == pytest.approx(story["p95" + PER_T].item())
    assert drawn["p05" + PER_T] < drawn["total" + PER_T] < drawn["p95" + PER_T]
    assert not_drawn["p95" + PER_T] is None
    shown = cli("query", "19169", "--feedstock", "miscanthus", "--out", out)[1]
    assert "total + soil" in shown
    assert all(cell(drawn[f"with_soil_{end}{PER_T}"]) in shown for end in ("p05", "p95"))

    countyghg.uncertainty(**QUICK, out=out)
    countyghg.run(
        only="intensity", overrides={"scenarios": "bc1-2040", "feedstocks": "corn"}, out=out
    )
    assert not list(out.glob("layers/uncertainty*"))


def test_a_scenario_less_itself_is_zero_and_less_another_is_narrow(small_run):
    options = {"draws": 200, "at": "IA", "feedstock": "miscanthus", "out": small_run}
    same = countyghg.uncertainty(**options, scenario="bc1-2040", minus="bc1-2040")
    assert same.select_dtypes("number").shape == (1, 13)
    assert not same.select_dtypes("number").to_numpy().any()
    each = countyghg.uncertainty(**options)
    change = countyghg.uncertainty(**options, minus="bc1-2040").iloc[0]
    assert change["scenario"] == "hh3-2040"
    assert change["mean" + PER_T] == pytest.approx(each["mean" + PER_T].diff()[1])
    assert change["sd" + PER_T] < each["sd" + PER_T].min() / 4


@pytest.mark.end_to_end
def test_maps(small_run, tmp_path):
    def mapped(feedstock, **options):
        file = tmp_path / f"{len(list(tmp_path.iterdir()))}.png"
        rows = countyghg.uncertainty(
            **QUICK, **options, feedstock=feedstock, file=file, out=small_run
        )
        assert file.read_bytes().startswith(b"\x89PNG")
        return rows.set_index("fips")

    beats = mapped("miscanthus", beats="corn_stover", soil=True)["probability"]
    beaten = mapped("corn_stover", beats="miscanthus", soil=True, partitions=5)["probability"]
    assert len(beats) > 1000
    np.testing.assert_allclose(beats + beaten, 1)

    story = mapped("corn_stover", width=True).loc["19169"]
    assert story["width" + PER_T] == story["p95" + PER_T] - story["p05" + PER_T]
    assert mapped("corn_stover", under=story["p50" + PER_T])["probability"]["19169"] == 0.5
    # None of Story's stover reaches a plant, but the map is of a tonne that does.
    points = read_layer(small_run, "intensity").query("fips == '19169' and scenario == 'bc1-2040'")
    delivered = points.loc[points["feedstock"] == "corn_stover", "total_delivered" + PER_T]
    assert story["p50" + PER_T] == pytest.approx(delivered.mean(), rel=0.1)


def test_sensitivity_prints_shares_and_draws_the_same_chart_each_time(out, cli):
    chart = out / "tornado.svg"
    asked = ("uncertainty", "--sensitivity", "--soil", "--at", "19169", "--feedstock", "corn")
    asked += ("--file", chart, "--out", out)
    rows, first = json.loads(cli(*asked, "--format", "json")[1]), chart.read_bytes()
    assert rows[0]["input"] == "n2o_direct"
    assert sum(row["variance_share"] for row in rows) == pytest.approx(1)
    assert str(chart) in cli(*asked, "--partitions", 3)[1]
    assert chart.read_bytes() == first


def test_a_correlation_widens_the_interval_and_an_idle_one_warns(small_run, tmp_path, cli):
    file = tmp_path / "correlation.csv"
    file.write_text("a,b,r\ngrid_scale,advanced_grass_electricity,1\nn2o_ghg,ch4_ghg,0.5\n")
    asked = ("uncertainty", "--at", "19169", "--feedstock", "miscanthus", "--format", "json")
    apart = json.loads(cli(*asked, "--out", small_run)[1])
    _, text, warning = cli(*asked, "--out", small_run, "--set", f"inputs.correlation={file}")
    assert json.loads(text)[0]["sd" + PER_T] > 1.1 * apart[0]["sd" + PER_T]
    assert "not drawn: ch4_ghg, n2o_ghg" in warning


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--draws 100001", "limit is 2 to 100,000"),
        ("--draws 0", "limit is 2 to 100,000"),
        ("--seed -1", "uncertainty.seed"),
        ("--set uncertainty.spread=2", "uncertainty.spread"),
        ("--set factors.n2o_direct.low=0.05", "bounds out of order"),
        ("--set factors.soil_shared_variance=50", "over 1"),
        ("--set inputs.correlation=missing.csv", "missing.csv"),
        ("--partitions 0", "1 or more"),
        ("--scenario 2040", "unknown scenario"),
        ("--scenario bc1-2017", "not among those computed"),
        ("--minus bc1-2017", "not among those computed"),
        ("--bounds --sensitivity", "separate analyses"),
        ("--soil", "goes with"),
        ("--width", "one feedstock"),
        ("--width --feedstock corn --at IA", "Leave out --at"),
        ("--width --feedstock corn --file map.jpg", "must end in"),
        ("--width --feedstock willow", "not among the feedstocks computed"),
        ("--under nan --feedstock corn", "Give a number"),
        ("--beats corn --feedstock corn", "two feedstocks"),
        ("--sensitivity --scenario bc1-2040 --scenario hh3-2040", "one scenario"),
        ("--sensitivity --at 19169 --set uncertainty.spread=0", "collapsed"),
        ("--at Atlantis", "Atlantis"),
        ("--at 06075 --feedstock corn", "no value for corn"),
        ("--at DC --feedstock corn", "no tonnage of corn"),
        ("--feedstock willow", "willow"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(small_run, cli, options, cause):
    before = sorted(small_run.rglob("*"))
    status, _, error = cli("uncertainty", *options.split(), "--out", small_run)
    assert status == 2
    assert cause in error
    assert sorted(small_run.rglob("*")) == before

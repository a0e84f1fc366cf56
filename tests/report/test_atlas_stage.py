"""The atlas has the intervals of its own layers, and no others."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import countyghg
from countyghg.cli.output import cell
from countyghg.engine.graph import PRACTICES_FILE
from countyghg.farm.stages import sites as sites_stage
from helpers import CATALOG

SMALL = {"feedstocks": ["miscanthus"], "scenarios": ["bc1-2040"], "uncertainty.draws": 32}
WITH_INTERVALS = b'"has_intervals":true'


@pytest.mark.end_to_end
def test_intervals_come_and_go_with_the_layers(page, tmp_path):
    countyghg.run(only=["totals", "atlas"], overrides=SMALL, out=tmp_path)
    assert WITH_INTERVALS not in (tmp_path / "atlas.html").read_bytes()

    countyghg.run(only="uncertainty", overrides=SMALL, out=tmp_path)
    atlas = countyghg.atlas(out=tmp_path)
    assert atlas == tmp_path / "atlas.html"
    row = countyghg.query("19169", out=tmp_path).iloc[0]
    page.open(atlas, "#place=19169")
    for soil in ("", "with_soil_"):
        ends = (cell(float(row[f"{soil}{end}_kgco2e_per_t"])) for end in ("p05", "p95"))
        expected = " to ".join(ends).replace("-", "\N{MINUS SIGN}")
        assert page.table("intervals") == {"conventional": [expected]}
        page.find("#soil").click()

    # The old intervals are still in the folder while this run builds its atlas.
    countyghg.run(only="atlas", overrides=SMALL | {"gwp": "ar4"}, out=tmp_path)
    assert WITH_INTERVALS not in atlas.read_bytes()
    assert b"AR4 GWP" in atlas.read_bytes()

    assert (
        countyghg.atlas(file=tmp_path / "copy.html", out=tmp_path).read_bytes()
        == atlas.read_bytes()
    )
    countyghg.run(only="totals", overrides=SMALL, out=tmp_path)
    assert not atlas.exists()


def test_trying_the_practices_leaves_the_layers_alone(tmp_path):
    overrides = {"feedstocks": ["miscanthus"], "scenarios": ["bc1-2040", "recent"]}
    countyghg.run(only="practices", overrides=overrides, out=tmp_path)
    sites = pd.read_parquet(tmp_path / "layers/sites.parquet")
    assert set(sites["scenario"]) == {"bc1-2040", "recent"}
    assert not sites.filter(like="added_").any(axis=None)


@pytest.mark.end_to_end
def test_layers_of_format_1_give_an_atlas_without_practices(page, tmp_path, monkeypatch):
    stored = Path(__file__).parents[1] / "project/format_1"
    monkeypatch.chdir(shutil.copytree(stored, tmp_path / "workspace"))
    row = countyghg.query("19169", feedstock="miscanthus", out="stored").iloc[0]
    page.open(countyghg.atlas(out="stored").resolve(), "#feedstock=miscanthus")
    assert page.table("best")["19169"][0] == cell(float(row["total_delivered_kgco2e_per_t"]))
    assert not page.find("#practice").is_enabled()


@pytest.mark.parametrize(
    ("args", "message"), [([], "Run `countyghg run` first"), (["--file", "a.pdf"], "end in .html")]
)
def test_mistakes(cli, tmp_path, args, message):
    status, _, error = cli("atlas", *args, "--out", tmp_path / "none")
    assert (status, message in error) == (2, True)
    assert not (tmp_path / "none").exists()


def test_the_practices_reuse_the_sites_and_agree_with_query(sample_run, tmp_path, monkeypatch):
    out = shutil.copytree(sample_run, tmp_path / "out")
    with monkeypatch.context() as patch:
        patch.setattr(sites_stage, "_harvests", lambda *_: pytest.fail("built the sites again"))
        countyghg.atlas(out=out)
    tried = pd.read_parquet(out / PRACTICES_FILE).query("feedstock == 'corn'")
    names = [f"{name}_kgco2e_per_t" for name in ("total_delivered", "total_delivered_with_soil")]
    places = ["19169", "31047"]  # rain-fed and irrigated
    for practice in CATALOG.practices:
        rows = tried[tried["practice"] == practice]
        mixed = rows[names].mul(rows["tillage_share"], axis=0).groupby(rows["fips"]).sum()
        asked = {"feedstock": "corn", "scenario": "recent", "practice": practice}
        queried = countyghg.query(*places, **asked, out=out)
        assert mixed.loc[places].to_numpy() == pytest.approx(queried[names].to_numpy()), practice

"""The atlas has the intervals of its own layers, and no others."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import countyghg
from countyghg.cli.output import cell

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

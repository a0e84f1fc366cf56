"""A feedstock that a user adds through tables alone."""

import json
import subprocess
import sys

import pandas as pd
import pytest
from distributed import LocalCluster

import countyghg
from helpers import CATALOG

SCENARIO = "bc1-2040"
STORY = "19169"
LIKES = ("corn", "corn_stover", "miscanthus", "pine", "prairie_mix", "forest_residues")
TABLE = "name,like,label\n" + "".join(f"my_{like},{like},\n" for like in LIKES)
TABLE += "reed,Giant miscanthus,Giant reed\n"
KEY = ["fips", "tillage"]
NARROW = {"scenarios": [SCENARIO], "feedstocks": ["miscanthus", "reed"]}


def layer(out, name="intensity"):
    return pd.read_parquet(out / f"layers/{name}.parquet", filters=[("scenario", "==", SCENARIO)])


def of(rows, feedstock):
    return rows[rows["feedstock"] == feedstock].set_index(KEY)


@pytest.fixture(scope="module")
def added(tmp_path_factory, outputs):
    """A run in which the residue is given its parent's yields, and the others borrow theirs."""
    folder = tmp_path_factory.mktemp("added")
    (folder / "feedstocks.csv").write_text(TABLE)
    stover = of(layer(outputs), "corn_stover").xs("no_till", level="tillage")["yield_t_per_ha"]
    yields = stover.dropna().rename("yield").reset_index().assign(feedstock="my_corn_stover")
    yields.loc[len(yields)] = STORY, 20.0, "reed"
    yields.assign(unit="t/ha").to_csv(folder / "yields.csv", index=False)
    (folder / "budgets.csv").write_text("feedstock,flow,amount,unit\nreed,nitrogen,0,kg/ha\n")
    (folder / "production.csv").write_text(f"fips,feedstock,production,unit\n{STORY},reed,900,t\n")
    names = ("feedstocks", "yields", "budgets", "production")
    given = {f"inputs.{name}": folder / f"{name}.csv" for name in names}
    countyghg.run(maps=False, overrides=given | {"scenarios": SCENARIO}, out=folder / "out")
    return folder / "out"


@pytest.mark.end_to_end
@pytest.mark.parametrize("like", LIKES)
def test_with_its_parents_yield_it_gets_its_parents_result(added, like):
    rows = layer(added)
    mine = of(rows, f"my_{like}").dropna(subset="total_kgco2e_per_t")
    results = [name for name in rows if name.endswith("_per_t")]
    assert len(mine) > 3
    pd.testing.assert_frame_equal(mine[results], of(rows, like).loc[mine.index, results], rtol=1e-5)
    assert mine["production_t"].isna().all()
    assert set(mine["yield_basis"]) == {"user" if like == "corn_stover" else "proxy"}
    assert set(mine["budget_basis"]) <= {"proxy", "proxy_conventional", "nearest_region"}
    assert set(mine["haul_basis"]) <= {"proxy", "fixed"}
    assert set(mine["soc_basis"]) <= {"proxy", "not_modelled"}


@pytest.mark.end_to_end
@pytest.mark.parametrize("like", LIKES)
def test_it_has_a_value_in_hundreds_of_counties(added, like):
    assert of(layer(added), f"my_{like}")["total_kgco2e_per_t"].count() > 500


def test_built_in_feedstocks_are_unchanged(added, outputs):
    rows = layer(added)
    rows = rows[rows["feedstock"].isin(CATALOG.feedstocks)].reset_index(drop=True)
    pd.testing.assert_frame_equal(rows, layer(outputs).reset_index(drop=True))


def test_its_own_rows_are_used(added):
    row = countyghg.query(STORY, feedstock="reed", out=added).iloc[0]
    assert (row["yield_t_per_ha"], row["production_t"], row["budget_basis"]) == (20, 900, "user")
    totals = layer(added, "totals").query("level == 'nation' and feedstock == 'reed'")
    assert totals["production_t"].tolist() == [900]


def test_reports_know_it(added, tmp_path):
    assert len(countyghg.query(STORY, feedstock="reed", explain=True, out=added)) > 5
    own, usual = (
        countyghg.query(STORY, feedstock=name, unit="g/bu", out=added)["total_gco2e_per_bu"]
        for name in ("my_corn", "corn")
    )
    assert own.tolist() == usual.tolist()
    countyghg.export(feedstock="reed", file=tmp_path / "rows.csv", out=added)
    assert set(pd.read_csv(tmp_path / "rows.csv")["feedstock"]) == {"reed"}
    row = countyghg.uncertainty(at=STORY, feedstock="reed", draws=100, out=added).iloc[0]
    assert 0 < row["p05_kgco2e_per_t"] < row["p95_kgco2e_per_t"]


@pytest.mark.end_to_end
def test_national_pictures_know_it(added, tmp_path):
    countyghg.map(feedstock="reed", file=tmp_path / "map.png", out=added)
    assert (tmp_path / "map.png").stat().st_size > 10_000
    countyghg.atlas(file=tmp_path / "atlas.html", out=added)
    assert "Giant reed" in (tmp_path / "atlas.html").read_text(encoding="utf-8")


def test_plain_query_needs_no_table_and_no_pandas(added):
    code = (
        "import sys; from countyghg.cli import main\n"
        "try: main(sys.argv[1:])\n"
        "finally: assert 'pandas' not in sys.modules"
    )
    args = ["query", STORY, "--feedstock", "reed", "--format", "json", "--out", str(added)]
    done = subprocess.run([sys.executable, "-c", code, *args], capture_output=True, check=True)
    assert json.loads(done.stdout)[0]["feedstock"] == "reed"


def test_it_is_gone_in_the_next_call(added, outputs, tmp_path):
    for call in (
        lambda: countyghg.query(STORY, feedstock="reed", out=outputs),
        lambda: countyghg.run(overrides={"feedstocks": "reed"}, out=tmp_path),
    ):
        countyghg.query(STORY, feedstock="reed", out=added)
        with pytest.raises(countyghg.InputError, match="unknown feedstock 'reed'"):
            call()


@pytest.mark.end_to_end
def test_own_factor_and_zones_on_a_cluster(write, tmp_path):
    ring = [[-93.6, 42.0], [-93.5, 42.0], [-93.5, 42.1], [-93.6, 42.0]]
    field = {"type": "Feature", "properties": {"id": "a"}}
    field["geometry"] = {"type": "Polygon", "coordinates": [ring]}
    zones = write(json.dumps({"type": "FeatureCollection", "features": [field]}), "zones.geojson")
    given = NARROW | {"inputs.feedstocks": write(TABLE), "inputs.zones": zones}
    given["factors.residue_n_reed"] = 0
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        out = tmp_path / "out"
        countyghg.run(maps=False, overrides=given, scheduler=cluster.scheduler_address, out=out)
    for rows in (countyghg.query(STORY, out=out), countyghg.query(zone="a", out=out)):
        rows = rows.set_index("feedstock")
        for part, ratio in (
            ("fuel", pytest.approx(1)),
            ("field_n2o", pytest.approx(0.5, abs=0.49)),
        ):
            column = rows[f"{part}_kgco2e_per_t"]
            assert column["reed"] / column["miscanthus"] == ratio


@pytest.mark.parametrize(
    ("column", "row", "message"),
    [
        ("label", "hemp,kudzu,", "unknown like 'kudzu'"),
        ("label", "corn,wheat,", "'corn' is taken"),
        ("label", "maize,wheat,", "taken by corn"),
        ("label", "all,wheat,", "'all' is taken"),
        ("label", "r_ye,wheat,", "taken by rye"),
        ("label", "grass,switchgrass,", "taken by the factor"),
        ("label", "../up,wheat,", "a letter first"),
        ("label", "hemp,wheat,<b>Hemp", "label"),
        ("label", "hemp,wheat,=1+1", "label"),
        ("tillage", "hemp,wheat,no_till", "no tillage to change"),
        ("truck", "hemp,miscanthus,wood", "must be one of"),
        ("parent", "chaff,wheat_straw,poplar", "must be one of"),
        ("harvest_by_year", "hemp,miscanthus,1 1", "years and the zeros"),
    ],
)
def test_bad_row_is_named(cli, write, tmp_path, column, row, message):
    path = write(f"name,like,{column}\nrye,wheat,\n{row}\n")
    status, _, error = cli("run", "--set", f"inputs.feedstocks={path}", "--out", tmp_path / "out")
    assert status == 2
    assert "line 3" in error
    assert message in error


def test_changed_properties(write, tmp_path):
    """Twice the bushels at half the weight is the same yield, and the straw follows it."""
    table = "name,like,parent,lb_per_bu,aliases\nrye,wheat,,30,secale|centeno\n"
    table += "rye_straw,wheat_straw,rye,,\n"
    yields = f"fips,feedstock,yield,unit\n{STORY},Secale,80,bu/ac\n{STORY},wheat,40,bu/ac\n"
    given = {"inputs.feedstocks": write(table), "inputs.yields": write(yields, "yields.csv")}
    given |= {"scenarios": SCENARIO, "feedstocks": "rye,rye_straw,wheat,wheat_straw"}
    countyghg.run(only="sites", overrides=given, out=tmp_path / "out")
    rows = layer(tmp_path / "out", "sites").query("fips == @STORY and tillage == 'no_till'")
    found = rows.set_index("feedstock")["yield_t_per_ha"]
    assert found["rye"] == pytest.approx(found["wheat"])
    assert found["rye_straw"] == pytest.approx(found["wheat_straw"])
